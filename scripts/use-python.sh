# Sourced by the other scripts, in the project's root: makes a virtual environment in the target
# folder, with the tools that pyproject.toml lists, and puts it first on the PATH.
target=${CARGO_TARGET_DIR:-target}
mkdir -p "$target"
target=$(cd "$target" && pwd)
venv=$target/python/venv

if ! cmp -s pyproject.toml "$venv/pyproject.toml" || ! "$venv/bin/python" -c ''; then
    if ! python3 -c 'import sys; sys.exit(sys.version_info < (3, 10))'; then
        echo "The Python package's tests need Python 3.10 or later, as python3." >&2
        exit 1
    fi
    python3 -m venv --clear "$venv"
    "$venv/bin/python" -m pip install --quiet 'pip>=25.1'
    "$venv/bin/python" -m pip install --quiet --group lint --group test
    cp pyproject.toml "$venv"
fi

export PATH="$venv/bin:$PATH"
# PyO3 is told what maturin would tell it.
export PYO3_PYTHON="$venv/bin/python" PYO3_BUILD_EXTENSION_MODULE=1
