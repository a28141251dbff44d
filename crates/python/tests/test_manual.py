"""The commands and the code of the README and the manual run, and print what the pages show.

Each page runs from top to bottom, in a scratch folder with a copy of `bench-data`. Every fenced block must be of a kind
that is checked here, or say why it is not. `docs/code.md` lists the kinds and their markers.
"""

import ast
import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
import tupik

ROOT = Path(__file__).parents[3]
PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md"))]

# All blocks of these pages count as marked `not run`.
PAGES_NOT_RUN = {
    "docs/benchmarks.md": "takes hours, on instances that are not part of the project",
    "docs/records.md": "takes hours, on instances that are not part of the project",
    "docs/install.md": "builds and installs",
}
PAGES_WITHOUT_EXAMPLES = {"docs/code.md", "docs/formats.md", "docs/glossary.md"}

BLOCK = re.compile(r"^(?:<!-- ([a-z ]+): ([^\n]+) -->\n)?```(\w*)\n(.*?)^```$", re.M | re.S)
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")

# What differs from run to run, or with any change to the search.
VARYING = re.compile(r'[\d,]+ nodes? in [\d.]+ s|^Leaves +\d+|"(?:nodes|seconds)": ?[\d.e-]+', re.M)

# The package's command, without the half second that it takes to import NumPy.
COMMAND = """
import importlib.util, sys
spec = importlib.util.spec_from_file_location("tupik._native", sys.argv[1])
native = importlib.util.module_from_spec(spec)
spec.loader.exec_module(native)
sys.exit(native.run_command(["tupik", *sys.argv[2:]]))
"""


@dataclass
class Block:
    """A fenced block, with the marker `<!-- marker: argument -->` on the line above it, if any."""

    place: str
    language: str
    text: str
    marker: str | None
    argument: str | None
    # Of Python code: the `text` block that follows it at once.
    output: str = ""


def read_blocks(page, text):
    blocks, end = [], 0
    for found in BLOCK.finditer(text):
        marker, argument, language, body = found.groups()
        if page in PAGES_NOT_RUN:
            marker, argument = "not run", PAGES_NOT_RUN[page]
        follows_code = blocks and blocks[-1].language == "python" and not text[end : found.start()].strip()
        if language == "text" and follows_code and not marker:
            blocks[-1].output = body
        else:
            line = text.count("\n", 0, found.start()) + 1
            blocks.append(Block(f"{page}:{line}", language, body, marker, argument))
        end = found.end()
    stray = re.search(r"^ *(```|~~~)|^ {4,}(\$ )?tupik ", BLOCK.sub("", text), re.M)
    assert not stray, f"{page} has a block that this test cannot see: put its fence at the start of a line"
    return blocks


def read_commands(block):
    """The commands of a shell block, each with the output that is shown for it."""
    text = block.text.replace("\\\n", " ")
    if block.language == "sh":
        return [(line, "...") for line in text.splitlines() if line.strip()]
    before, *sessions = re.split(r"^\$ ", text, flags=re.M)
    assert not before, f"{block.place}: a console block begins with `$ `"
    return [session.partition("\n")[::2] for session in sessions]


def matches(shown, printed):
    """Whether a page shows this text. `...` stands for any lines if it is alone, and else for a part of its line."""

    def lines(text):
        return [" ".join(line.split()) for line in VARYING.sub("#", text).splitlines() if line.strip()]

    pattern = ""
    for line in lines(shown):
        pattern += r"(?:.*\n)*?" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + r"\n"
    return re.fullmatch(pattern, "".join(line + "\n" for line in lines(printed))) is not None


def assert_shown(block, shown, printed):
    assert matches(shown, printed), f"{block.place} shows\n{shown}\nbut the real text is\n{printed}"


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """The environment of the manual's commands, in which `tupik` is that of the installed package."""
    command = tmp_path_factory.mktemp("bin") / "tupik"
    words = [sys.executable, "-IS", "-c", COMMAND, tupik._native.__file__]
    command.write_text(f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n')
    command.chmod(0o755)
    inherited = {name: value for name, value in os.environ.items() if name != "RUST_LOG"}
    return {**inherited, "PATH": f"{command.parent}{os.pathsep}{os.environ['PATH']}"}


def run(command, environment):
    """Runs a command line, and returns its exit code and all that a terminal would show."""
    words = ["bash", "-o", "pipefail", "-ec", command]
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    done = subprocess.run(words, env=environment, encoding="utf-8", timeout=120, **streams)
    return done.returncode, done.stdout


@pytest.fixture(scope="module")
def flags(environment):
    """The flags of each command of `tupik`."""
    commands = re.findall(r"^  ([a-z]+)  ", run("tupik --help", environment)[1], re.M)
    assert "solve" in commands
    return {command: set(FLAG.findall(run(f"tupik help {command}", environment)[1])) for command in commands}


def built_example(name):
    """The program that `cargo run --example NAME` would run. To build it here would take minutes."""
    program = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug" / "examples" / name
    assert program.exists(), f"{program} is missing: run `cargo test` or `cargo build --examples` first"
    return shlex.quote(str(program))


def run_commands(block, environment):
    expected_code = int(block.argument) if block.marker == "exit code" else 0
    for command, shown in read_commands(block):
        if command.startswith("cd "):
            os.chdir(command.removeprefix("cd "))
            continue
        command = re.sub(r"^cargo run -q --example (\w+)( --)?", lambda found: built_example(found[1]), command)
        assert not re.search(r"\b(cargo|pip) ", command), f"{block.place}: mark a build or an install `not run`"
        code, printed = run(command, environment)
        assert code == expected_code, f"{block.place}: `{command}` exits with {code}:\n{printed}"
        assert_shown(block, shown, printed)


def check_excerpt(block):
    """The lines of a Rust block are those of an example, in their order. Cargo compiles and lints the examples."""
    source = (ROOT / "crates/cli/examples" / f"{block.argument}.rs").read_text("utf-8")
    remaining = (line.strip() for line in source.splitlines())
    for line in filter(None, map(str.strip, block.text.splitlines())):
        assert line in remaining, f"{block.place}: the example {block.argument} does not go on with `{line}`"


def check_flags(place, command_line, flags):
    """The commands of `tupik` in this line exist and take its flags, and so do the scripts of `bench-data`."""
    for part in re.split(r" [|#] |&&", command_line):
        if found := re.match(r"\s*tupik ([a-z]+)(.*)", part):
            assert found[1] in flags, f"{place}: there is no command `tupik {found[1]}`"
            unknown = set(FLAG.findall(found[2])) - flags[found[1]]
            assert not unknown, f"{place}: `tupik {found[1]}` does not take {unknown}"
        elif found := re.search(r"(bench-data/(?:benchmark|tools/\w+\.py))(.*)", part):
            assert (ROOT / found[1]).exists(), f"{place}: there is no {found[1]}"
            sources = "".join(tool.read_text("utf-8") for tool in (ROOT / "bench-data/tools").glob("*.py"))
            unknown = {flag for flag in FLAG.findall(found[2]) if f'"{flag}"' not in sources} - {"--help"}
            assert not unknown, f"{place}: no script takes {unknown}"


def check_without_running(block, flags):
    if block.language in ("sh", "console"):
        for command, _ in read_commands(block):
            check_flags(block.place, command, flags)
    elif block.language == "python":
        ast.parse(block.text, block.place)
        for name in re.findall(r"\btupik\.(\w+)", block.text):
            assert hasattr(tupik, name), f"{block.place}: there is no tupik.{name}"


def check_blocks(blocks, environment, flags, capsys):
    """Checks the blocks of a page in the working folder, and returns how many of them ran."""
    names, ran = {}, 0
    for block in blocks:
        match block.marker, block.language:
            case "not run", _:
                check_without_running(block, flags)
            case "save as", _:
                Path(block.argument).write_text(block.text, "utf-8")
            case "file", _:
                assert_shown(block, block.text, Path(block.argument).read_text("utf-8"))
            case "example", "rust":
                check_excerpt(block)
            case None | "exit code", "sh" | "console":
                run_commands(block, environment)
                ran += 1
            case None, "python":
                exec(compile(block.text, block.place, "exec"), names)
                assert_shown(block, block.output, capsys.readouterr().out)
                ran += 1
            case _:
                pytest.fail(f"{block.place}: nothing checks this block; docs/code.md lists the markers")
    return ran


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "bench-data", tmp_path / "bench-data", ignore=shutil.ignore_patterns("tools"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "120")  # pandas fits its frames to the terminal.


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("page", PAGES)
def test_a_page_shows_what_its_examples_print(page, scratch, environment, flags, capsys):
    ran = check_blocks(read_blocks(page, (ROOT / page).read_text("utf-8")), environment, flags, capsys)
    assert ran > 0 or page in PAGES_NOT_RUN or page in PAGES_WITHOUT_EXAMPLES, f"{page} has nothing to run"


@pytest.mark.parametrize("page", PAGES)
def test_the_flags_in_the_prose_exist(page, flags):
    prose = BLOCK.sub("", (ROOT / page).read_text("utf-8"))
    for code in re.findall(r"`([^`]+)`", prose):
        check_flags(page, code, flags)
        # A bare flag on the other pages may be one of a script, or of Cargo.
        if code.startswith("--") and page not in PAGES_NOT_RUN:
            assert set(FLAG.findall(code)) <= set().union(*flags.values()), f"{page}: no command takes `{code}`"


def test_the_pages_are_found():
    assert {"docs/tutorial.md", "docs/tutorial-python.md", *PAGES_WITHOUT_EXAMPLES} <= set(PAGES)


@pytest.mark.parametrize(
    ("stale", "complaint"),
    [
        ("```console\n$ tupik bound bench-data/worked-example.txt\nDead-end bound Φ 26\n...\n```", "the real text"),
        ("```console\n$ tupik bound bench-data/worked-example.txt\nDead-end bound Φ 27\n```", "the real text"),
        ("```sh\ntupik solve missing.csv\n```", "exits with 2"),
        ("<!-- exit code: 1 -->\n```sh\ntupik bound bench-data/worked-example.txt\n```", "exits with 0"),
        ("```python\nprint(1)\n```\n\n```text\n2\n```", "the real text"),
        ("```python\nprint(1)\n```", "the real text"),
        ("<!-- file: bench-data/towns.csv -->\n```csv\nid,x,y\n...\n```", "the real text"),
        ("<!-- example: solve -->\n```rust\ntupik::guess();\n```", "does not go on"),
        ("<!-- not run: slow -->\n```sh\ntupik solve large.csv --quickly\n```", "does not take"),
        ("<!-- not run: slow -->\n```python\ntupik.guess()\n```", "there is no tupik.guess"),
        ("```text\nStatus optimal\n```", "nothing checks"),
        ("<!-- skip: slow -->\n```sh\ntrue\n```", "nothing checks"),
        ("- A list\n  ```sh\n  false\n  ```", "cannot see"),
    ],
)
def test_a_stale_or_unchecked_block_fails(stale, complaint, scratch, environment, flags, capsys):
    with pytest.raises((AssertionError, pytest.fail.Exception), match=complaint):
        check_blocks(read_blocks("page.md", stale), environment, flags, capsys)
