# Sourced by the other scripts: `install EXTRAS` makes .venv, and installs Ozone there if needed.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv

# Changes whenever the installed copy would: with its requirements, or a compiled module.
fingerprint() (
    cd "$root"
    pwd
    cat pyproject.toml setup.py
    find ozone -name '*.pxd' | sort | while read -r file; do cat "$file" "${file%.pxd}.py"; done
    cat ozone/*/layout.py
)

install() {
    local extras=$1 stamp wanted
    stamp=$venv/installed$extras
    wanted=$(fingerprint | cksum)
    if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ]; then
        echo "Installing Ozone in $venv and compiling its kernel..." >&2
        "$venv/bin/python" -m pip --version >/dev/null 2>&1 || "${PYTHON:-python3}" -m venv --clear "$venv"
        # In the usual mode, a clone named ozone would hide the package from a script beside it.
        "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
            --config-settings editable_mode=compat --editable "$root$extras" >&2
        echo "$wanted" >"$stamp"
        echo "$wanted" >"$venv/installed"
    fi
}
