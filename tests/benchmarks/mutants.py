"""How many small changes to the physics and to the door the tests notice.

    pip install -e ".[mutation]"
    python tests/benchmarks/mutants.py [--seed 1] [--sample 400] [--seconds 30] [--folder DIR]

Each change is made in a copy of the code: those named in mutants.toml, then a uniform sample of
all that mutmut's operators make in PACKAGES, with the constants of modules and classes.
Docstrings, annotations, decorators, assertions, sketches and wording are left alone. Wording is
a string with a space in it, whatever is raised, and the texts of a calculation sheet's steps.

A change meets the tests that reach its line, quickest first, until one fails or hangs. If none
has after --seconds, it counts as a survivor. A second run in the same --folder keeps the code
and the results, copies the tests anew, and gives each survivor those that it has not met.

Exits 1 if a named change survives, or more than 5 % of the sample, leaving aside those that
mutants.toml shows to change nothing. Needs fork, so does not run on Windows.
"""

import argparse
import hashlib
import json
import os
import re
import resource
import shutil
import signal
import sys
import tempfile
import time
import tomllib
from collections import Counter, defaultdict
from importlib import import_module
from pathlib import Path

import coverage
import libcst as cst
import pytest
from mutmut.mutation.mutators import mutation_operators

CHECKOUT = Path(__file__).resolve().parents[2]
PACKAGES = ("materials", "formulas", "bodies", "cases", "assessment", "fatigue")
TESTS = [
    *(f"tests/{name}/test_*.py" for name in (*PACKAGES, "objects", "reading")),
    *(f"tests/test_{name}.py" for name in ("faults", "stored", "units_and_files")),
    *(f"tests/cli/test_{name}.py" for name in ("commands", "read")),
]
LIBRARIES = "pandas pint lmfit scipy.stats scipy.interpolate openpyxl pydantic rich.table jinja2"
THOROUGH = re.compile(r"drift|snapshot|worked_numbers")  # tests that check many figures closely
TARGET = 0.95
SKETCHES = re.compile(r"sketch|\w*views")
STRINGS = cst.SimpleString | cst.FormattedString | cst.ConcatenatedString


def digest(*parts):
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:10]


def code_of(node):
    return " ".join(cst.Module([]).code_for_node(node).split())


def is_wording(node, parent):
    if isinstance(node, STRINGS) and isinstance(parent, cst.Call):
        return " " in code_of(node) or code_of(parent.func).startswith("note.")
    return isinstance(node, STRINGS) and " " in code_of(node)


def is_left_alone(node):
    return (
        isinstance(node, cst.Annotation | cst.Decorator | cst.Assert | cst.Raise)
        or (isinstance(node, cst.FunctionDef) and SKETCHES.fullmatch(node.name.value))
        or (isinstance(node, cst.If) and code_of(node.test) == "TYPE_CHECKING")
    )


def changes_in(node, parent=None):
    """Each node, what mutmut would put in its place, and the name of that operator."""
    if is_left_alone(node) or is_wording(node, parent):
        return
    for kind, name, operator in mutation_operators:
        for other in operator(node) if isinstance(node, kind) else ():
            lost = [arg.value for arg in getattr(node, "args", ()) if arg not in other.args]
            if not any(is_wording(value, node) for value in lost):
                yield node, other, name
    for child in node.children:
        yield from changes_in(child, parent if isinstance(node, cst.Arg) else node)


def mutants_of(path):
    """An id depends on the text of its line alone, so edits elsewhere leave the sample as it is."""
    source = path.read_text("utf-8")
    parsed = cst.MetadataWrapper(cst.parse_module(source), unsafe_skip_copy=True)
    places, lines = parsed.resolve(cst.metadata.PositionProvider), source.splitlines()
    seen = Counter()
    for node, other, kind in changes_in(parsed.module):
        line = places[node].start.line
        key = (path.as_posix(), lines[line - 1].strip(), code_of(node), code_of(other))
        seen[key] += 1
        found = {"id": digest(key, seen[key]), "file": key[0], "line": line, "kind": kind}
        yield found, parsed.module, node, other


def sample(seed, count):
    """The mutants whose ids come first in an order that the seed shuffles."""
    if not (kept := Path(f"sample-{seed}-{count}.json")).exists():
        paths = sorted(path for name in PACKAGES for path in Path("workbench", name).rglob("*.py"))
        every = [each for path in paths for each in mutants_of(path)]
        every.sort(key=lambda each: digest(seed, each[0]["id"]))
        chosen = [
            found | {"code": module.deep_replace(node, other).code}
            for found, module, node, other in every[:count]
        ]
        kept.write_text(json.dumps({"of": len(every), "chosen": chosen}))
    return json.loads(kept.read_text())


def named(entry):
    source = Path(entry["file"]).read_text("utf-8")
    if source.count(entry["old"]) != 1:
        sys.exit(f"{entry['file']} does not hold '{entry['old']}' once; mend mutants.toml.")
    line = source[: source.index(entry["old"])].count("\n") + 1
    code = source.replace(entry["old"], entry["new"])
    return {"id": digest(entry), "file": entry["file"], "line": line, "code": code}


def change(mutant):
    """The lines that differ, before and after."""
    old, new = Path(mutant["file"]).read_text("utf-8").splitlines(), mutant["code"].splitlines()
    for end in (0, -1):
        while old and new and old[end] == new[end]:
            old.pop(end), new.pop(end)
    return [" ".join(" ".join(lines).split()) for lines in (old, new)]


def forked(work):
    """Run in a process that starts from this one, with its libraries loaded and no workbench."""
    sys.stdout.flush()
    if not (child := os.fork()):
        try:
            log = os.open("log.txt", os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
            os.dup2(log, 1), os.dup2(log, 2)
            resource.setrlimit(resource.RLIMIT_DATA, (2**32, 2**32))
            os._exit(int(work() or 0))
        finally:
            os._exit(99)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def run_pytest(files, plugin):
    options = ["-q", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]
    options += ["-p", "pytest_regressions.plugin", "-p", "pytest_datadir.plugin"]
    return pytest.main([*options, f"--basetemp={Path.cwd()}/tmp", *files], [plugin])


class Tracer:
    """Notes the time and the lines of each test that passes."""

    def __init__(self):
        self.coverage = coverage.Coverage(data_file=None, include=f"{Path.cwd()}/workbench/*")
        self.seconds, self.failed = Counter(), set()

    def pytest_runtest_logstart(self, nodeid):
        self.coverage.switch_context(nodeid)

    def pytest_runtest_logreport(self, report):
        self.seconds[report.nodeid] += report.duration
        if not report.passed:
            self.failed.add(report.nodeid)

    def trace(self, files):
        self.coverage.start()
        run_pytest([*files, "--continue-on-collection-errors"], self)
        self.coverage.stop()
        data, lines = self.coverage.get_data(), defaultdict(lambda: defaultdict(list))
        for file in data.measured_files():
            short = Path(file).relative_to(Path.cwd()).as_posix()
            for line, tests in data.contexts_by_lineno(file).items():
                for test in tests:
                    lines[test][short].append(line)
        for file in files:
            tests = [test for test in self.seconds if test.startswith(f"{file}::")]
            found = {t: (self.seconds[t], lines[t]) for t in tests if t not in self.failed}
            trace_of(file).write_text(json.dumps([found, sorted(self.failed & set(tests))]))


def trace_of(file):
    return Path("traces", digest(file, Path(file).read_text("utf-8")))


class Suite:
    """The tests that pass on the unchanged code, and which of them reach each line."""

    def __init__(self):
        files = sorted(path.as_posix() for pattern in TESTS for path in Path().glob(pattern))
        if untraced := [file for file in files if not trace_of(file).exists()]:
            forked(lambda: Tracer().trace(untraced))
        self.seconds, self.versions, self.traced_at = {}, {}, {}
        self.reaching = defaultdict(lambda: defaultdict(set))
        for file in files:
            tests, failed = json.loads((trace := trace_of(file)).read_text())
            if failed or not tests:
                print(f"Left out, as failing with no change: {len(failed) or 'all'} of {file}")
            for test, (seconds, reached) in tests.items():
                self.seconds[test], self.versions[test] = seconds, digest(test, trace.name)
                self.traced_at[test] = trace.stat().st_mtime
                for source, lines in reached.items():
                    for line in lines:
                        self.reaching[source][line].add(test)
        self.sources = {f: Path(f).read_text("utf-8").splitlines() for f in self.reaching}

    def _near(self, file, line):
        """A constant or a cached table is made once, so the tests that use it leave no trace."""
        lines = Path(file).read_text("utf-8").splitlines()
        head = next(n for n in range(line, 0, -1) if re.match(r"[A-Za-z_]", lines[n - 1]))
        if lines[head - 1].startswith(("def ", "class ")):
            in_body = lines[line - 1].startswith(" " * 8) or lines[head - 1].startswith("def ")
            made_once = "cache" in lines[head - 2] or "lambda" in lines[line - 1] or not in_body
            if not made_once and self.reaching[file][line]:
                return set(), set()
        names = re.findall(r"\w+", re.split(r"[=:(]", lines[head - 1])[0])
        used = re.compile(rf"\b({'|'.join(set(names) - {'def', 'class'})})\b")
        users = [
            self.reaching[source][number]
            for source, text in self.sources.items()
            for number, words in enumerate(text, 1)
            if used.search(words)
        ]
        own = {test for test in self.seconds if test.split("/")[1] == file.split("/")[1]}
        return set().union(*users), own.union(*self.reaching[file].values())

    def for_line(self, file, line):
        """Quickest first, but the package's own before others, and few cases of any one test."""
        users, near = self._near(file, line)
        direct, cost, spent = self.reaching[file][line] | users, {}, Counter()
        for test in sorted(direct | near, key=lambda test: (self.seconds[test], test)):
            function = test.partition("[")[0]
            spent[function] += self.seconds[test] + 0.002
            is_own = test.split("/")[1] == file.split("/")[1]
            cost[test] = spent[function] * (1 if is_own else 4) * (1 if test in direct else 4)
            cost[test] /= 20 if THOROUGH.search(test) else 1
        return sorted(cost, key=cost.get)


class Trial:
    """Runs the given tests in their order, and notes each that passes."""

    def __init__(self, tests, suite, seconds):
        self.tests, self.suite, self.seconds = tests, suite, seconds

    def pytest_collection_modifyitems(self, items):
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[test] for test in self.batch if test in by_name]

    def pytest_runtest_logstart(self, nodeid):
        if time.process_time() > self.seconds:
            os._exit(0)
        signal.setitimer(signal.ITIMER_VIRTUAL, 5 + 3 * self.suite.seconds[nodeid])

    def pytest_runtest_logreport(self, report):
        if report.failed:  # without the search for a simpler failure that would follow
            os._exit(1)
        if report.when == "teardown":
            print(self.suite.versions[report.nodeid], file=self.passed, flush=True)

    def run(self, record):
        """Most changes fail at once, so at first only a few files are collected."""
        with record.open("a") as self.passed:
            for batch in filter(None, (self.tests[:2], self.tests[2:40], self.tests[40:])):
                self.batch = batch
                signal.setitimer(signal.ITIMER_VIRTUAL, 60)
                if run_pytest(sorted({test.partition("::")[0] for test in batch}), self):
                    return 1
        return 0


def is_caught(mutant, suite, seconds):
    record, path = Path("results", mutant["id"]), Path(mutant["file"])
    if (caught := record.with_suffix(".caught")).exists() or not seconds:
        return caught.exists()
    met = set(record.read_text().split()) if record.exists() else set()
    # A changed expression may begin on a line that runs less often than the one that differs.
    pairs = zip(path.read_text("utf-8").splitlines(), mutant["code"].splitlines(), strict=False)
    differs = next((n for n, (old, new) in enumerate(pairs, 1) if old != new), mutant["line"])
    lines = dict.fromkeys([differs, mutant["line"]])
    reaching = [*{test: None for line in lines for test in suite.for_line(mutant["file"], line)}]
    if met:  # those that were written since come first
        reaching.sort(key=lambda test: suite.traced_at[test] < record.stat().st_mtime)
    if tests := [test for test in reaching if suite.versions[test] not in met]:
        shutil.copy2(path, spare := path.with_suffix(".unchanged"))
        path.write_text(mutant["code"], "utf-8")
        failed = forked(lambda: Trial(tests, suite, seconds).run(record))
        spare.replace(path)
        # The compiled form is known by size and second, which a change may share.
        for compiled in path.parent.glob(f"__pycache__/{path.stem}.*"):
            compiled.unlink()
        if failed:
            caught.touch()
    return caught.exists()


def prepare(folder):
    for name in ("workbench", "data", "fits", "docs", "tests"):
        if name == "tests":
            shutil.rmtree(folder / name, ignore_errors=True)
        if not (folder / name).exists():
            shutil.copytree(CHECKOUT / name, folder / name)
    shutil.copy(CHECKOUT / "pyproject.toml", folder)
    os.chdir(folder)
    for name in ("traces", "results"):
        Path(name).mkdir(exist_ok=True)
    for spare in Path("workbench").rglob("*.unchanged"):  # left by a run that was stopped
        spare.replace(spare.with_suffix(".py"))
    sys.path.insert(0, str(folder))
    os.environ |= {"PYTHONPATH": str(folder), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    for library in [*LIBRARIES.split(), "hypothesis.strategies"]:
        import_module(library)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--sample", type=int, default=400)
    parser.add_argument("--seconds", type=float, default=30, help="of tests, for each change")
    parser.add_argument("--folder", type=Path, help="for the copy; give it again to resume")
    args = parser.parse_args()
    folder = (args.folder or Path(tempfile.mkdtemp(prefix="mutants-"))).resolve()
    if folder.is_relative_to(CHECKOUT) or (
        any(folder.glob("*")) and not (folder / "traces").exists()
    ):
        parser.error("--folder must lie outside the checkout, and be empty or of an earlier run")
    listed = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    print(f"Working in {folder}")
    prepare(folder)
    suite, drawn = Suite(), sample(args.seed, args.sample)

    unchanged = named(listed["named"][0] | {"new": listed["named"][0]["old"]})
    if is_caught(unchanged | {"id": f"unchanged-{time.time_ns()}"}, suite, 5):
        sys.exit(f"The tests fail with no change at all; see {folder / 'log.txt'}.")
    missed = [e for e in listed["named"] if not is_caught(named(e), suite, args.seconds)]
    for entry in missed:
        print(f"Survived: {entry['what']}")
    same = {entry["id"] for entry in listed.get("equivalent", [])}
    judged = [mutant for mutant in drawn["chosen"] if mutant["id"] not in same]
    caught, tried = Counter(), Counter()
    for mutant in judged:
        groups = ["all", mutant["file"].split("/")[1], f"by {mutant['kind'].split('.')[0]}"]
        tried.update(groups)
        if is_caught(mutant, suite, args.seconds):
            caught.update(groups)
        else:
            old, new = change(mutant)
            print(f"{mutant['id']} {mutant['file']}:{mutant['line']}\n  - {old}\n  + {new}")

    print(f"\nNamed changes: {len(listed['named']) - len(missed)} of {len(listed['named'])} caught")
    aside = len(drawn["chosen"]) - len(judged)
    print(f"Seed {args.seed}: {args.sample} of {drawn['of']} mutants; {aside} change nothing")
    for group in sorted(tried, key=lambda group: (group.startswith("by "), group)):
        share = caught[group] / tried[group]
        print(f"{group:18} {caught[group]:4} of {tried[group]:4} caught {share:7.1%}")
    return int(bool(missed) or caught["all"] < TARGET * tried["all"])


if __name__ == "__main__":
    sys.exit(main())
