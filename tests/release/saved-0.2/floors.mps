NAME          gmckp
OBJSENSE
    MAX
ROWS
 N  obj
 L  r0_weight
 L  r1_all
 L  r2
 L  r3
 L  r4
 L  r5
 G  r6
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x0_Robot  obj       700
    x0_Robot  r0_weight  400
    x0_Robot  r1_all    1
    x0_Robot  r2        1
    x0_Robot  r3        1
    x1_Power  obj       100
    x1_Power  r0_weight  150
    x1_Power  r1_all    1
    x1_Power  r2        1
    x1_Power  r3        1
    x1_Power  r6        1
    x2_Lease  obj       260
    x2_Lease  r0_weight  200
    x2_Lease  r1_all    1
    x2_Lease  r2        1
    x2_Lease  r4        1
    x3_Build  obj       640
    x3_Build  r0_weight  500
    x3_Build  r1_all    1
    x3_Build  r2        1
    x3_Build  r4        1
    x3_Build  r6        1
    x4_Portal  obj       420
    x4_Portal  r0_weight  250
    x4_Portal  r1_all    1
    x4_Portal  r2        1
    x5_Caf    obj       310
    x5_Caf    r0_weight  120
    x5_Caf    r1_all    1
    x5_Caf    r2        1
    x5_Caf    r5        1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       r0_weight  1000
    RHS       r1_all    6
    RHS       r2        4
    RHS       r3        2
    RHS       r4        2
    RHS       r5        2
    RHS       r6        2
RANGES
    RANGE     r1_all    6
    RANGE     r2        1
    RANGE     r3        1
    RANGE     r4        1
    RANGE     r5        1
BOUNDS
 BV BOUND     x0_Robot
 FX BOUND     x1_Power  1
 BV BOUND     x2_Lease
 BV BOUND     x3_Build
 FX BOUND     x4_Portal  0
 BV BOUND     x5_Caf
ENDATA
