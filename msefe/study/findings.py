"""What a finished study found, gathered in one pass over its saved answers."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from msefe.study.cases import CONVERGED, Answer, Case
from msefe.study.columns import ResultSeries
from msefe.study.definition import Study
from msefe.study.execution.store import Store
from msefe.study.plan import replay
from msefe.study.sensitivity import effects
from msefe.study.solve import Solution

if TYPE_CHECKING:
    from msefe.study.reliability.assessment import FailureProbability

MOST_LISTED = 200  # failed cases, and different warnings; results.csv has them all
Row = dict[str, Any]


class CsvLayout:
    """The columns of results.csv, which grow as cases are seen."""

    def __init__(self) -> None:
        self.labels: dict[str, None] = {}
        self.inputs: dict[str, None] = {}
        self.results: dict[str, None] = {}

    def see(self, case: Case, answer: Answer) -> None:
        """Add the columns that this case needs."""
        self.labels.update((label, None) for label in ("name", "role") if getattr(case, label) is not None)
        self.inputs.update(dict.fromkeys(case.values))
        self.results.update(dict.fromkeys(answer.results))

    @property
    def columns(self) -> list[str]:
        """Their names, in order."""
        return ["case", *self.labels, *self.inputs, *self.results, "status", "note", "warnings", "seconds"]

    def row(self, number: int, case: Case, answer: Answer) -> Row:
        """Return a case's row, with None in the columns that it lacks."""
        cells = {"case": number, "name": case.name, "role": case.role, **case.values, **answer.results}
        cells.update(status=answer.status, note=answer.note, warnings=" ".join(answer.warnings), seconds=answer.seconds)
        return {column: cells.get(column) for column in self.columns}


class Findings:
    """`solved`, `sensitivity` and `reliability` are the rows of the CSV files of those names."""

    def __init__(self, study: Study, store: Store) -> None:
        self.study = study
        self.layout = CsvLayout()
        self.statuses: Counter[str] = Counter()
        self.seconds = 0.0
        self.failures: list[tuple[int, Answer]] = []
        self.case_warnings: Counter[str] = Counter()
        self.sweep = ResultSeries()  # one entry for each point, where a point has a case of its own
        self.samples: ResultSeries | None = None  # of a study with one point
        self.solved: list[Row] = []
        self.sensitivity: list[Row] = []
        self.reliability: list[Row] = []
        for number, point in enumerate(study.each_point(), 1):
            self._gather({"point": number, **self._inputs(point)}, point, store)

    @property
    def cases(self) -> int:
        """How many cases there are."""
        return self.statuses.total()

    @property
    def failed(self) -> int:
        """How many of them have no full answer."""
        return self.cases - self.statuses[CONVERGED]

    @property
    def finished(self) -> bool:
        """Whether every case and every search came to an answer."""
        stuck = ("no_answer", "no_convergence")
        return not self.failed and all(row["status"] not in stuck for row in self.solved + self.reliability)

    def _inputs(self, point: Case) -> Row:
        return point.values if point.name is None else {"name": point.name, **point.values}

    def _gather(self, labels: Row, point: Case, store: Store) -> None:
        """Count one point's cases, and add its rows, each of which starts with these `labels`."""
        found: list[Any] = []  # what its search found
        swung: list[tuple[Case, Answer]] = []
        samples: dict[str, ResultSeries] = defaultdict(ResultSeries)
        trials: dict[float, int] = {}  # the number of the case that tried each value
        tables = self.study.tables
        for case, answer in replay(self.study, point, store, found):
            assert answer
            self._count(case, answer)
            if case.role in (None, "base"):
                self.sweep.add(answer.results)
            if tables.sensitivity and len(swung) <= 2 * len(tables.sensitivity):
                swung.append((case, answer))
            elif tables.reliability and case.role in tables.reliability.samplers:
                samples[case.role].add(answer.results)
            elif tables.solve:
                trials[case.values[tables.solve.key]] = self.cases
        if tables.solve:
            self.solved.append(labels | self._solution(found[0], trials))
        if tables.sensitivity:
            self.sensitivity += [labels | asdict(effect) for effect in effects(list(tables.sensitivity), swung)]
        if tables.reliability:
            self.reliability += [labels | _flat(one) for one in self._probabilities(point, samples, found)]

    def _count(self, case: Case, answer: Answer) -> None:
        self.layout.see(case, answer)
        self.statuses[answer.status] += 1
        self.seconds += answer.seconds
        if answer.status != CONVERGED and len(self.failures) < MOST_LISTED:
            self.failures.append((self.cases, answer))
        for text in answer.warnings:
            if text in self.case_warnings or len(self.case_warnings) < MOST_LISTED:
                self.case_warnings[text] += 1

    def _solution(self, solution: Solution, trials: dict[float, int]) -> Row:
        table = self.study.tables.solve
        assert table
        case = None if solution.value is None else trials[solution.value]
        found = {table.key: solution.value, table.result: solution.achieved}
        return found | {"case": case, "status": solution.status, "note": solution.note}

    def _probabilities(
        self, point: Case, samples: dict[str, ResultSeries], found: list[Any]
    ) -> list["FailureProbability"]:
        from msefe.study.reliability.assessment import ReliabilityProblem

        problem = ReliabilityProblem(self.study, point)
        probabilities = [one for method, series in samples.items() for one in problem.by_counting(method, series)]
        probabilities += found[0] if found else []
        if self.study.points == 1:
            self.samples = next(iter(samples.values()), None)
        order = list(dict.fromkeys(one.result for one in probabilities))
        return sorted(probabilities, key=lambda one: order.index(one.result))

    def warnings(self) -> Iterator[str]:
        """Yield what a reader of the numbers must know."""
        if self.failed:
            kinds = ", ".join(f"{n:,} {status}" for status, n in self.statuses.items() if status != CONVERGED)
            number, first = self.failures[0]
            yield f"{self.failed:,} of {self.cases:,} cases have no full answer ({kinds}). Case {number}: {first.note}."
        if unsolved := sum(row["status"] != "solved" for row in self.solved):
            yield f"No value was found at {unsolved:,} of {len(self.solved):,} points; solved.csv says why."
        if any(row["unanswered"] for row in self.reliability):
            yield "Samples without an answer are left out of a probability, and widen its interval both ways."
        if any(row["result"].endswith(".cdr") for row in self.reliability):
            yield (
                "A code ratio (cdr) holds the code's load and resistance factors. Its probability is that of falling "
                "short of the code, and not that of collapse."
            )
        if self.case_warnings:
            yield "Some cases have warnings of their own: study.html lists them, and results.csv has each case's."


def _flat(probability: "FailureProbability") -> Row:
    """Return a row of reliability.csv, with a column for each input's design value and importance."""
    row = asdict(probability)
    for table in ("design_point", "importance"):
        row.update({f"{table}.{key}": value for key, value in row.pop(table).items()})
    return row
