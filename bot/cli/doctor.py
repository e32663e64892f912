"""`doctor`: runs the checks in `bot.doctor`, and prints what they find."""

import asyncio
import logging
import sys
from collections import Counter
from pathlib import Path
from textwrap import indent

from rich.cells import cell_len, set_cell_size

from bot.catalogue.text import joined, say, shown
from bot.channels.registry import LIBRARIES
from bot.cli.output import print_json
from bot.doctor.examination import examine
from bot.findings import Finding, Report, Result
from bot.names import harmless_lines


def doctor(file: Path, *, as_json: bool, save_in: Path | None) -> None:
    for name in ("bot", *LIBRARIES):  # what they would log is in the findings
        logging.getLogger(name).addHandler(logging.NullHandler())
    findings: list[Finding] = []

    def found(finding: Finding) -> None:
        findings.append(finding)
        if not as_json:
            print(_lines(finding), flush=True)

    asyncio.run(examine(file, save_in, Report(found, progress=lambda words: print(words, file=sys.stderr))))
    counts = Counter(finding.result for finding in findings)
    failed, warnings = counts[Result.FAILED], counts[Result.WARNING]
    if as_json:
        print_json({"sound": not failed, "checks": [_record(finding) for finding in findings]})
    elif failed:
        print(say("doctor.summary.failed", failed=failed, warnings=warnings))
    else:
        print(say("doctor.summary.warnings" if warnings else "doctor.summary.sound", warnings=warnings))
    if failed:
        sys.exit(1)


def _record(finding: Finding) -> dict[str, str | None]:
    remedy = str(finding.remedy) if finding.remedy else None
    return {"check": finding.check, "result": finding.result, "text": str(finding.words), "remedy": remedy}


def _lines(finding: Finding) -> str:
    width = max(cell_len(say(f"doctor.result.{result}")) for result in Result) + 2
    words = shown(joined("\n→ ", (finding.words, finding.remedy or "")))
    return (
        set_cell_size(say(f"doctor.result.{finding.result}"), width)
        + indent(harmless_lines(words), " " * width).lstrip()
    )
