NAME          gmckp
OBJSENSE
    MAX
ROWS
 N  obj
 L  r0_weight
 L  r1_all
 L  r2
 G  r3
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x0_Robot  obj       700
    x0_Robot  r0_weight  400
    x0_Robot  r1_all    1
    x0_Robot  r2        1
    x1_Power  obj       100
    x1_Power  r0_weight  150
    x1_Power  r1_all    1
    x1_Power  r2        -1
    x2_Lease  obj       260
    x2_Lease  r0_weight  200
    x2_Lease  r1_all    1
    x2_Lease  r3        1
    x3_Power  obj       640
    x3_Power  r0_weight  500
    x3_Power  r1_all    1
    x3_Power  r2        -1
    x4_Lease  obj       420
    x4_Lease  r0_weight  250
    x4_Lease  r1_all    1
    x4_Lease  r3        1
    x5_Caf    obj       310
    x5_Caf    r0_weight  120
    x5_Caf    r1_all    1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       r0_weight  1000
    RHS       r1_all    6
    RHS       r2        0
    RHS       r3        1
RANGES
    RANGE     r1_all    6
BOUNDS
 BV BOUND     x0_Robot
 BV BOUND     x1_Power
 BV BOUND     x2_Lease
 BV BOUND     x3_Power
 BV BOUND     x4_Lease
 BV BOUND     x5_Caf
ENDATA
