# Reads nextpnr's SDF file, and prints the slowest path into each register as "NS FROM -> TO".
# The block RAMs' delays are multiplied by the variable ram_factor.

# Of a field like (min:typical:max).
function slowest(field,    parts) {
    split(field, parts, ":")
    return parts[3] * factor
}

function longer(a, b) {
    return a > b ? a : b
}

function connect(from, to, picoseconds,    n) {
    n = ++fan_in[to]
    source[to, n] = from
    delay[to, n] = picoseconds
}

# Sets arrival[pin], and origin[pin] unless no register reaches the pin.
function trace(pin,    n, from) {
    if (pin in arrival) return
    arrival[pin] = 0
    for (n = 1; n <= fan_in[pin]; n++) {
        from = source[pin, n]
        trace(from)
        if (from in origin && arrival[from] + delay[pin, n] > arrival[pin]) {
            arrival[pin] = arrival[from] + delay[pin, n]
            origin[pin] = origin[from]
        }
    }
}

function register_of(pin) {
    sub(/(\[[0-9:]+\])?(\$register.*)?\/[^\/]*$/, "", pin)
    return pin
}

BEGIN { factor = 1 }
{ gsub(/\\/, "") }
$1 == "(CELLTYPE" { factor = $2 ~ /DP16KD/ ? ram_factor : 1 }
$1 == "(INSTANCE" { cell = substr($2, 1, length($2) - 1) "/" }
$1 == "(INTERCONNECT" { connect($2, $3, longer(slowest($4), slowest($5))) }
$1 == "(IOPATH" && $2 !~ /^(CLK|WCK)/ { connect(cell $2, cell $3, longer(slowest($4), slowest($5))) }
$1 == "(IOPATH" && $2 ~ /^(CLK|WCK)/ {
    arrival[cell $3] = longer(slowest($4), slowest($5))
    origin[cell $3] = cell $3
}
$1 == "(SETUPHOLD" { setup[cell substr($3, 1, length($3) - 1)] = slowest($6) }

END {
    for (pin in setup) {
        trace(pin)
        to = register_of(pin)
        if (pin in origin && arrival[pin] + setup[pin] > worst[to] + 0) {
            worst[to] = arrival[pin] + setup[pin]
            start[to] = origin[pin]
        }
    }
    for (to in start) printf "%.3f %s -> %s\n", worst[to] / 1000, register_of(start[to]), to
}
