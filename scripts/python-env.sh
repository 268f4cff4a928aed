# shellcheck shell=bash
# Makes and enters target/python, a virtual environment with the tools for the Python package.
# The other scripts source this file.

source scripts/packages.sh

if [[ ! -e target/python/ready ]]; then
    python3 -c 'import ensurepip' 2>/dev/null ||
        install_packages "It needs Python 3.10 or later." python3 python3-venv
    python3 -m venv --clear target/python
    target/python/bin/pip install --quiet --disable-pip-version-check \
        'maturin>=1.9.4,<2' mypy networkx pandas pytest ruff
    touch target/python/ready
fi
PATH=$PWD/target/python/bin:$PATH

# Usage: install_dagrta_package PROFILE [MATURIN_OPTION...]
install_dagrta_package() {
    rm -rf target/python/wheels
    maturin build --quiet --locked --profile "$@" --out target/python/wheels
    pip install --quiet --disable-pip-version-check --force-reinstall target/python/wheels/*.whl
}
