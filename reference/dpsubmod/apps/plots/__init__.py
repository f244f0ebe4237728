"""Pictures. Only `pictures` may be imported before there is something to draw: the rest load Matplotlib."""
