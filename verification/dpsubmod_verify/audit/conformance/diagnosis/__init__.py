"""Why a program failed. All this is advice: no verdict depends on it."""
