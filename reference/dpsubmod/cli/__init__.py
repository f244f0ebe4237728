"""The `dpsubmod` command."""

try:
    import importlib
    from collections.abc import Sequence

    import click

    from dpsubmod import __version__
    from dpsubmod.cli.console import run_command
except KeyboardInterrupt:
    # From here on `run_command` catches Ctrl+C, and gives the same status.
    raise SystemExit(130) from None


class LazyGroup(click.Group):
    """A program whose commands are the `command` of the modules named, each imported only when needed."""

    def __init__(self, name: str, *, package: str, modules: Sequence[str], help: str) -> None:
        super().__init__(name, help=help, context_settings={"help_option_names": ["-h", "--help"]})
        self._package, self._modules = package, modules
        click.version_option(__version__)(self)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self._modules)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self._modules:
            return None
        command: click.Command = importlib.import_module(f"{self._package}.{cmd_name}").command
        return command


program = LazyGroup(
    "dpsubmod",
    package=__name__,
    modules=("demo", "locate", "select", "calibrate"),
    help="""Choose a set that serves many people well, without revealing any one of them.

    Start with `dpsubmod demo`. Results go to standard output, notes and progress to standard error.
    Exit status: 0 for success, 2 for bad input.
    """,
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    return run_command(program, argv)
