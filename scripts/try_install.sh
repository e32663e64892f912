#!/bin/sh
# Installs umiwatch into a clean environment outside the checkout, and tries it there.
#   scripts/try_install.sh wheel    from a wheel built here
#   scripts/try_install.sh git      from the last commit, by a git+file:// URL
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

python3 -m venv venv
pip="venv/bin/python -m pip --quiet --disable-pip-version-check"
case "${1:-}" in
    wheel) $pip wheel --no-deps --wheel-dir dist "$root" && source=$(echo dist/umiwatch-*.whl) ;;
    git) source="git+file://$root" ;;
    *) echo "usage: $0 wheel|git" >&2 && exit 2 ;;
esac
$pip install --no-compile --constraint "$root/requirements.txt" "$source"

installed=$(venv/bin/python -c "from importlib.metadata import version; print(version('umiwatch'))")
[ "$(venv/bin/umiwatch --version)" = "umiwatch $installed" ]
venv/bin/umiwatch demo | grep -q "STORM WARNING"
venv/bin/umiwatch init >/dev/null
venv/bin/umiwatch check --lang en | grep -q "is valid"
venv/bin/umiwatch init --lang ja -c ja.yaml >/dev/null
venv/bin/umiwatch check --lang ja -c ja.yaml | grep -q "誤りはありません"
venv/bin/python -c "
from bot.catalogue import operator_pages
from bot.channels.registry import PLATFORMS
for language in ('en', 'ja'):
    assert all(operator_pages(language)[type(one).__module__.split('.')[-1]] for one in PLATFORMS)"
venv/bin/umiwatch areas Tomakomai | grep -q "苫小牧"
venv/bin/python -c "from bot.sea.geography.coast import shores; assert shores()"
venv/bin/python -c "from bot.messages.charts.lettering import width_of; assert width_of('海', 20) > 0"
venv/bin/python -c "from bot.board import rendering as r; r.prepare(); assert 'board.js' in r.static_files()"
echo "Installed from $1: demo, init, check, the channels' words, the gazetteer, the coast, the font and the board's files work."
