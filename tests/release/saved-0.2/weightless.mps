NAME          gmckp
ROWS
 N  obj
 E  r0_a
 L  r1_b
 L  r2_c
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x0_Robot  obj       700
    x0_Robot  r0_a      1
    x1_Power  obj       100
    x1_Power  r0_a      1
    x2_Lease  obj       260
    x2_Lease  r1_b      1
    x3_Build  obj       640
    x3_Build  r1_b      1
    x4_Portal  obj       420
    x4_Portal  r2_c      1
    x5_Caf    obj       310
    x5_Caf    r2_c      1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       r0_a      1
    RHS       r1_b      1
    RHS       r2_c      2
RANGES
    RANGE     r1_b      1
    RANGE     r2_c      1
BOUNDS
 BV BOUND     x0_Robot
 BV BOUND     x1_Power
 BV BOUND     x2_Lease
 BV BOUND     x3_Build
 BV BOUND     x4_Portal
 BV BOUND     x5_Caf
ENDATA
