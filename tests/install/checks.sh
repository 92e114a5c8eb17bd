# shellcheck shell=bash
# What the tests of this folder share. Sourcing it moves to an empty folder, which goes at the end.

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1

# expect WHAT CONDITION, in awk's arithmetic.
expect() {
  awk "BEGIN { exit !($2) }" && return
  echo "FAILED: $1: $2" >&2
  exit 1
}

# expect_near WHAT VALUE EXPECTED RELATIVE-TOLERANCE
expect_near() { expect "$1" "($2 / $3 - 1) ^ 2 <= $4 ^ 2"; }

# The first number that follows a word on standard input.
number_after() { grep -oE "$1\"?:? +[0-9][0-9.e+-]*" | awk 'NR == 1 { print $NF }'; }

# check_python EXAMPLES COMMAND...: the module has the objective that the program left in l-shape.out.
check_python() {
  "${@:2}" -B -c "import tutti
found = tutti.solve('$1/l-shape.toml')
assert abs(found.objective / tutti.load('l-shape.out').objective - 1) < 1e-8
assert found.plot().axes"
}
