"""The `emvrp` command. Its modules import the library only when a command runs, so that --help is quick."""

from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from emvrp.cli import commands, process
from emvrp.cli.bench import bench
from emvrp.cli.generate import generate
from emvrp.cli.groups import flatten
from emvrp.cli.locate import locate
from emvrp.cli.streams import say, say_refused
from emvrp.messages import Message, Option
from emvrp.version import __version__


class _Commands(TyperGroup):
    def invoke(self, context: Any) -> Any:
        """Typer prints a usage error itself, so this only adds its JSON."""
        try:
            return super().invoke(context)
        except Exception as error:
            if hasattr(error, "format_message"):  # Typer does not export the class
                parameter = getattr(error, "param", None)
                options = (
                    [Option(parameter.name)] if parameter and parameter.param_type_name == "option" else []
                )
                say_refused([Message("usage", "{}", error.format_message()).about(*options)])
            raise


app = typer.Typer(
    cls=_Commands,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Rich would double the time that --help takes, and cut long flags short
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (commands.heuristic, commands.exact, commands.bound, commands.verify, locate, bench, generate):
    app.command()(flatten(command))
app.command("compile")(flatten(commands.compile_all))


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"emvrp {__version__}\n")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Vehicle routes that use the least energy, with a bound on how far from optimal they can be.

    Exit codes: 0 a feasible plan or a bound, 1 infeasible or none found, 2 bad input or usage,
    3 a partial plan, which leaves out a stop.
    """


def main() -> None:
    process.run(lambda: app(prog_name="emvrp"))
