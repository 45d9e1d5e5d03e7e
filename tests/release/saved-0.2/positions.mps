NAME          gmckp
OBJSENSE
    MAX
ROWS
 N  obj
 L  r0_weight
 L  r1_Ops
 L  r2_Sales
 L  r3_Ops_IT
 L  r4_IT_Sales
 L  r5_IT
 L  r6
 L  r7
 E  r8
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x0_Robot  obj       700
    x0_Robot  r0_weight  400
    x0_Robot  r1_Ops    1
    x0_Robot  r7        1
    x0_Robot  r8        1
    x1_Power  obj       100
    x1_Power  r0_weight  150
    x1_Power  r1_Ops    1
    x1_Power  r7        1
    x1_Power  r8        1
    x2_Lease  obj       260
    x2_Lease  r0_weight  200
    x2_Lease  r2_Sales  1
    x2_Lease  r6        1
    x2_Lease  r8        1
    x3_Build  obj       640
    x3_Build  r0_weight  500
    x3_Build  r3_Ops_IT  1
    x3_Build  r7        1
    x3_Build  r8        1
    x4_Portal  obj       420
    x4_Portal  r0_weight  250
    x4_Portal  r4_IT_Sales  1
    x4_Portal  r6        1
    x4_Portal  r8        1
    x5_Caf    obj       310
    x5_Caf    r0_weight  120
    x5_Caf    r5_IT     1
    x5_Caf    r6        1
    x5_Caf    r7        1
    x5_Caf    r8        1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       r0_weight  1000
    RHS       r1_Ops    1
    RHS       r2_Sales  1
    RHS       r3_Ops_IT  2
    RHS       r4_IT_Sales  2
    RHS       r5_IT     1
    RHS       r6        2
    RHS       r7        2
    RHS       r8        3
RANGES
    RANGE     r1_Ops    1
    RANGE     r2_Sales  1
    RANGE     r3_Ops_IT  2
    RANGE     r4_IT_Sales  2
    RANGE     r5_IT     1
    RANGE     r6        2
    RANGE     r7        2
BOUNDS
 BV BOUND     x0_Robot
 BV BOUND     x1_Power
 BV BOUND     x2_Lease
 BV BOUND     x3_Build
 BV BOUND     x4_Portal
 BV BOUND     x5_Caf
ENDATA
