# Pins the multipliers to DSP sites, with each block's side by side. When sites are scarce, nextpnr
# alone strands a few across the chip from their registers.
#
# Give it yosys's JSON netlist twice. The variables rows and groups list the Y of each row of sites
# and the X of each group of four. If spaced is set, each block starts a group of its own. The
# variable engine is scan or columns.

function number_after(prefix, name) {
    match(name, prefix "\\$[0-9]+")
    return substr(name, RSTART + length(prefix) + 1, RLENGTH - length(prefix) - 1) + 0
}

# Both channels' products of one weight go together, with the table of each four in their midst.
function scan_block_of(name,    feature) {
    if (name ~ /lower\.products/) {
        feature = number_after("products", name)
        return 5 * int(feature / 4) + feature % 4 + (feature % 4 >= 2)
    }
    if (name ~ /tables/) return 5 * int(number_after("tables", name) / 4) + 2
    if (name ~ /scaled\.products/) return 15 + number_after("products", name)
    if (name ~ /scan\.near/) return 19
    if (name ~ /scan\.source/) return 20
    # A large part has room for each oscillator to find its own.
    return spaced ? -1 : 21
}

# The columns engine goes in the order that its data flows.
function block_of(name) {
    gsub(/\\/, "", name)
    if (engine == "scan") return scan_block_of(name)
    if (name ~ /columns\$[0-9]+/) return 5 + number_after("columns", name)
    if (name ~ /preprocessor/) return 4
    if (name ~ /drain\.far/) return 3
    if (name ~ /drain/) return 2
    return name ~ /rotator/ ? 1 : 0
}

# The sites run back and forth along the rows. Past the last, nextpnr is left to refuse the design.
function site(n,    row, place, offset) {
    row = int(n / (4 * group_count))
    if (row >= row_count) return ""
    place = n % (4 * group_count)
    if (row % 2 == 0) place = 4 * group_count - 1 - place
    offset = substr("0145", place % 4 + 1, 1)
    return "X" (x[int(place / 4) + 1] + offset) "/Y" y[row + 1] "/MULT18_" offset
}

function assign(    block, member, n) {
    row_count = split(rows, y)
    group_count = split(groups, x)
    for (block = 0; block < 64; block++) {
        while (spaced && n % 4) n++
        for (member = 1; member <= size[block]; member++) bel[cell[block, member]] = site(n++)
    }
}

/^        ".*": \{$/ { name = $1 }

NR == FNR {
    if ($0 ~ /"type": "MULT18X18D"/) cell[block_of(name), ++size[block_of(name)]] = name
    next
}

FNR == 1 { assign() }

{ print }

/"attributes": \{$/ && name in bel && bel[name] != "" { print "\"BEL\": \"" bel[name] "\"," }
