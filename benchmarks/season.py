"""Long simulated seasons, judged by oracles that do not share the bot's rules.

It exits with 1 on any finding, or if chats' warnings were unknown for a tenth of the time.

.venv/bin/python -m benchmarks.season [--days DAYS] [--show N] [SEED ...]
"""

import argparse
import asyncio
import logging
import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.season.season import MOST_UNKNOWN, Season


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("seeds", nargs="*", type=int, default=[1, 2, 3], metavar="SEED")
    parser.add_argument("--days", type=int, default=60)
    parser.add_argument("--show", type=int, default=2, metavar="N", help="how many findings of each kind to print")
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)  # the bot rightly complains of every unreadable bulletin
    counts: Counter[str] = Counter()
    for seed in arguments.seeds:
        with tempfile.TemporaryDirectory() as folder:
            season = Season(seed, arguments.days, Path(folder))
            asyncio.run(season.run())
        for finding in season.findings:
            counts[finding.kind] += 1
            if counts[finding.kind] <= arguments.show:
                print(f"Seed {seed}, {finding}\n")
        bulletins = sum(len(issue.files) for issue in season.truth.issues)
        if season.share_unknown >= MOST_UNKNOWN:
            counts["unknown for too long"] += 1
        print(
            f"Seed {seed}: {arguments.days} days, {bulletins} bulletins, {season.alerts} alerts to {len(season.chats)} "
            f"chats, {season.confirmations} confirmations, unknown {season.share_unknown:.1%} of the time, "
            f"{len(season.findings)} findings"
        )
    for kind, count in counts.most_common():
        print(f"{count:6}  {kind}")
    return 1 if counts else 0


if __name__ == "__main__":
    sys.exit(main())
