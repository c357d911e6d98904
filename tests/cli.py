"""Runs a command in this process."""

import shlex

from typer.testing import CliRunner

from twovrp_cli.commands import app


def twovrp(line, status=0, stdin=None):
    done = CliRunner().invoke(
        app, shlex.split(line) if '"' in line else line.split(), input=stdin, catch_exceptions=False
    )
    assert done.exit_code == status, done.output
    return done
