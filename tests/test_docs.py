"""The manual's examples run, its links lead somewhere, and its references are complete."""

import csv
import json
import re
import shlex
import shutil
from collections import defaultdict
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import outlast
from outlast.cli import main
from outlast.plan import edited
from outlast.plan.io import examples
from outlast.questions.catalog import QUESTIONS
from tests.plans import DATA, person, still_plan

COMMANDS = main.list_commands(click.Context(main))
ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
DOLLARS = re.compile(r"\$(\d+(?:,\d{3})*)")
# What the capitals in a documented column or key stand for, in the plans that are run here.
STAND_INS = {
    "YEAR": r"\d{4}",
    "ACCOUNT": r"(Taxable|Traditional|New Roth) .+",
    "SCENARIO": "(Lean|Current plan)",
    "INPUT": r"(people\[\d\]|spending|tax)\.[\w.]+",
    "CHOICE": r"[a-z]+(_\d)?",
    "PERCENTILE": "50",
    "AGE": "65",
    "FIELDS": r"[\w.]+",
}
QUESTION_NAMES = {question.name for question in QUESTIONS}
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def invoke(words):
    done = CliRunner().invoke(main, words, catch_exceptions=False)
    assert done.exit_code == 0, f"{shlex.join(words)}: {done.stderr}"
    return done.stdout


def options_of(name):
    command = main.get_command(click.Context(main), name)
    return (
        [option for parameter in command.params for option in parameter.opts if option.startswith("--")]
        if command
        else []
    )


def provide_plans(code):
    """A plan that an example opens but never made is the default example."""
    for name in re.findall(r"\b[\w-]+\.outlast\b", code):
        if not Path(name).exists():
            outlast.save_plan(examples.load_example(examples.DEFAULT_EXAMPLE), name)


def run_console(block):
    """Output that is shown must match. A command that shows none runs on few futures."""
    for entry in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        line, _, shown = entry.strip().partition("\n")
        program, *words = shlex.split(line.partition(" > ")[0], comments=True)
        if program != "outlast-cli":
            continue
        if words[0] != "example":
            provide_plans(line)
        if shown:
            printed = invoke(words)
            assert is_shown_as(printed, shown), f"{line} prints:\n{printed}"
        else:
            invoke([*words, "--paths", "10"] if "--paths" in options_of(words[0]) else words)


def is_shown_as(printed, shown):
    """Whether every word and figure agrees, but for lines left out as "...", and the last digits of dollars."""

    def lines(text):
        return [" ".join(line.split()) + "\n" for line in text.replace("─", "").splitlines() if line.strip()]

    def pattern(line):
        return (
            r"(?:.*\n)+?"
            if line == "...\n"
            else DOLLARS.pattern.join(map(re.escape, DOLLARS.split(line)[::2]))
        )

    def amounts(figures):
        return [int(figure.replace(",", "")) for figure in figures]

    match = re.fullmatch("".join(map(pattern, lines(shown))), "".join(lines(printed)))
    # Another processor gives other last digits.
    return bool(match) and amounts(match.groups()) == pytest.approx(amounts(DOLLARS.findall(shown)), rel=2e-4)


@pytest.mark.parametrize(
    ("shown", "agrees"),
    [
        ("Ours\nIt lasts in 86 of 100.\n50  $900,000", True),
        ("...\n50 $900,010", True),
        ("...\n50 $901,000", False),
        ("...\nIt lasts in 87 of 100.\n...", False),
        ("...\nIt fails in 86 of 100.\n...", False),
        ("...\nIt lasts in 86 of 100.\n...\nOurs", False),
        ("Ours", False),
        ("", False),
    ],
)
def test_output_that_is_shown_wrongly_is_noticed(shown, agrees):
    assert is_shown_as("Ours\nIt lasts in 86 of 100.\n\n   50   $900,000\n", shown) == agrees


def test_the_command_line_s_page_shows_output():
    blocks = [
        block
        for language, block in FENCE.findall(text_of("docs/reference/command-line.md"))
        if language == "console"
    ]
    assert len(re.findall(r"^\$ outlast-cli .*\n[^$]", "".join(blocks), re.MULTILINE)) >= 3


@each_page
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(examples, "current_month", lambda today: 2026 * 12 + 11)
    names = {}
    for language, block in FENCE.findall(text_of(page)):
        if language == "python":
            provide_plans(block)
            exec(compile(block, page.name, "exec"), names)
        elif language == "console":
            run_console(block)
        elif language == "json" and '"format"' in block:
            plan = edited(outlast.parse_plan(json.loads(block)), {("simulation", "paths"): 10})
            assert 0 <= outlast.simulate(plan).success_probability <= 1


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", FENCE.sub("", text_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", FENCE.sub("", text_of(page))):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_guide_lists_all_its_pages_stays_within_itself_and_names_no_keys():
    pages = {page.name: text_of(page) for page in PAGES if page.parent.name == "guide"}
    assert set(re.findall(r"\]\((.+?)\)", pages.pop("contents.md"))) == set(pages)
    assert not [name for name, text in pages.items() if re.search(r"\]\(\.\.|`\w+_\w+`", text)]


def test_every_command_option_and_public_name_is_documented():
    page = text_of("docs/reference/command-line.md")
    names = {*COMMANDS, *outlast.__all__, *(option for name in COMMANDS for option in options_of(name))}
    assert not [name for name in names if not re.search(rf"`{name}[` (]", page)]


def short_plan(**parts):
    """Small, but with something for every command to say."""
    people = [
        person(64, retire_at=64.5, plan_to=67, salary=50_000),
        person(75, plan_to=78, social_security={"pia": 1000}),
    ]
    plan = {
        "people": people,
        "accounts": [{"balance": 200_000}, {"kind": "traditional", "owner": 1, "balance": 100_000}],
        "spending": {"amount": 60_000},
        "portfolio": {},
        "market": {},
        "tax": {"model": "flat"},
    }
    return still_plan(**plan | parts)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The columns of each CSV file and the JSON keys of each command, over runs that bring out all of them."""
    plans = {
        "plan": short_plan(
            name="Mine", scenarios=[{"name": "Lean", "plan": short_plan(spending={}).to_data()}]
        ),
        "short": short_plan(
            spending={"amount": 130_000}, incomes=[{"amount": 900, "offers": [{"name": "Other"}]}]
        ),
        "with_home": short_plan(properties=[{"value": 300_000}]),
        "history": short_plan(market={"model": "history"}),
        "early": short_plan(
            people=[person(50, retire_at=50, plan_to=62)],
            accounts=[{"balance": 300_000}, {"kind": "traditional", "balance": 600_000}],
            spending={"amount": 40_000},
            tax={"model": "us"},
            simulation={"paths": 2},
        ),
        "optimized": short_plan(withdrawals={"rule": "optimized"}),
    }
    wealth = "--wealth-at 65"
    runs = [
        *(f"{name} plan" for name in COMMANDS if "--csv" in options_of(name) and name != "compare"),
        *("run history", "optimize history", "compare history history", "four-futures optimized"),
        f"retire plan {wealth}",
        f"heatmap plan --vary spending.amount --vary tax.rate --steps 2 {wealth}",
        "import-history returns.csv",
        *("import-holdings positions.csv", "import-earnings statement.xml", "run with_home"),
        *(
            "roth early",
            "improve early",
            "answers short",
            "improve short",
            "guardrails early",
        ),
    ]
    found = defaultdict(set)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("docs"))
        for name, plan in plans.items():
            outlast.save_plan(plan, name)
        Path("returns.csv").write_text("year,stocks\n" + "".join(f"{1990 + n},{n}%\n" for n in range(20)))
        Path("positions.csv").write_text("Account number,Symbol,Market value\n1,VTI,5\n2,UNKNOWN,7\n")
        shutil.copy(DATA / "imports" / "ssa_statement.xml", "statement.xml")
        for words in map(str.split, runs):
            export = ["--csv", "out"] if "--csv" in options_of(words[0]) else []
            found[words[0]] |= keys_in(json.loads(invoke([*words, "--json", *export])))
            for file in Path("out").iterdir():
                found[file.name] |= {*next(csv.reader(file.read_text(encoding="utf-8-sig").splitlines()))}
    return found


def keys_in(data, path=""):
    if isinstance(data, dict):
        return {key for name in data for key in keys_in(data[name], f"{path}.{name}" if path else name)}
    if isinstance(data, list) and data and isinstance(data[0], dict):
        return {key for item in data for key in keys_in(item, f"{path}[]")}
    return {path}


def sections(page):
    """The text under each heading. One that lists several names counts for each."""
    found = re.findall(r"^#+ (.+)\n((?:(?!#).*\n)*)", FENCE.sub("", text_of(page)), re.MULTILINE)
    return {name: text for heading, text in found for name in heading.split(", ")}


def names_in(text, context):
    """The names in backticks. One that ends in pN is given for each percentile that `context` lists."""
    listed = re.search(r"N\s+of ((?:\d+, )*\d+ and \d+)", context)
    levels = re.findall(r"\d+", listed[1]) if listed else (1, 5, 10, 25, 50, 75, 90, 95)
    return {
        re.sub("(?<=p)N$", str(level), name) for name in re.findall("`([^`]+)`", text) for level in levels
    }


def documented_columns(file):
    text = sections("docs/reference/csv.md")[file]
    return {name for name in names_in(text, text) if name.split()[0] not in COMMANDS}


def documented_keys(command, shared=True):
    pages = sections("docs/reference/command-line.md")
    text = pages[command] + (pages["Every question"] if shared and command in QUESTION_NAMES else "")
    keys = documented_keys("run") if command == "optimize" else set()
    for first, holds in re.findall(r"^\| (`.+?) \|(.*)\|$", text, re.MULTILINE):
        names = names_in(first, holds)
        if rows := re.search(r"The rows of \[(.+?)\]", holds):
            keys |= {f"{name}[].{column}" for name in names for column in documented_columns(rows[1])}
        elif "the keys of [`run`]" in holds:
            keys |= {f"{name}.{key}" for name in names for key in documented_keys("run")}
        elif "the keys of [`this-year`]" in holds:
            keys |= {f"{name}.{key}" for name in names for key in documented_keys("this-year", shared=False)}
        elif "Only from" not in holds or f"`{command}`" in holds:
            keys |= names
    return keys


def assert_agree(where, documented, present):
    def filled(names):
        """Without the parts that are null or empty in one run, and have keys of their own in another."""
        return {
            name for name in names if not any(re.match(rf"{re.escape(name)}[.[]", other) for other in names)
        }

    documented, present = filled(documented), filled(present)

    def stands_for(name, actual):
        return re.fullmatch(re.sub("[A-Z]+", lambda word: STAND_INS[word[0]], re.escape(name)), actual)

    missing = sorted(name for name in documented if not any(stands_for(name, each) for each in present))
    undocumented = sorted(each for each in present if not any(stands_for(name, each) for name in documented))
    assert not (missing or undocumented), (
        f"{where}: documented but missing: {missing}; undocumented: {undocumented}"
    )


def test_the_csv_files_and_their_columns_are_those_documented(written):
    files = {name for name in sections("docs/reference/csv.md") if name.endswith(".csv")}
    assert files == {name for name in written if name.endswith(".csv")}
    for file in sorted(files):
        assert_agree(file, documented_columns(file), written[file])


def test_the_json_keys_are_those_documented(written):
    for command in [name for name in COMMANDS if "--json" in options_of(name)]:
        assert_agree(command, documented_keys(command), written[command])
