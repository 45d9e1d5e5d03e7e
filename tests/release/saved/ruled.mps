NAME        
OBJSENSE
  MAX
ROWS
 N  Obj     
 L  r0_weight
 E  r1_GK   
 L  r2_DEF  
 L  r3_FWD  
 L  r4      
 L  r5      
 L  r6      
 L  r7      
 L  r8      
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    x0_Ann_Lee  Obj       8.5
    x0_Ann_Lee  r0_weight  6
    x0_Ann_Lee  r1_GK     1
    x0_Ann_Lee  r4        1
    x0_Ann_Lee  r5        1
    x0_Ann_Lee  r8        1
    x1_Bo     Obj       7
    x1_Bo     r0_weight  4
    x1_Bo     r2_DEF    1
    x1_Bo     r4        1
    x1_Bo     r6        1
    x1_Bo     r8        1
    x2_C      Obj       6.25
    x2_C      r0_weight  3
    x2_C      r3_FWD    1
    x2_C      r4        1
    x2_C      r7        1
    x3_Di     Obj       5
    x3_Di     r0_weight  2
    x3_Di     r2_DEF    1
    x3_Di     r4        1
    x3_Di     r5        1
    x4_Ed     Obj       8
    x4_Ed     r0_weight  5
    x4_Ed     r1_GK     1
    x4_Ed     r4        1
    x4_Ed     r6        1
    x5_Flo    Obj       4
    x5_Flo    r0_weight  1
    x5_Flo    r3_FWD    1
    x5_Flo    r4        1
    x5_Flo    r7        1
    x6_Gus    Obj       9.5
    x6_Gus    r0_weight  7
    x6_Gus    r2_DEF    1
    x6_Gus    r4        1
    x6_Gus    r5        1
    x6_Gus    r8        1
    x7_Hal    Obj       3
    x7_Hal    r0_weight  2
    x7_Hal    r3_FWD    1
    x7_Hal    r4        1
    x7_Hal    r6        1
    x8_Ida    Obj       6.75
    x8_Ida    r0_weight  4
    x8_Ida    r2_DEF    1
    x8_Ida    r4        1
    x8_Ida    r7        1
    MARK0001  'MARKER'                 'INTEND'
RHS
    RHS_V     Obj       -2.5
    RHS_V     r0_weight  17
    RHS_V     r1_GK     1
    RHS_V     r2_DEF    3
    RHS_V     r3_FWD    2
    RHS_V     r4        5
    RHS_V     r5        2
    RHS_V     r6        2
    RHS_V     r7        2
    RHS_V     r8        1
RANGES
    RANGE     r2_DEF    2
    RANGE     r3_FWD    2
    RANGE     r4        1
BOUNDS
 BV BOUND     x0_Ann_Lee
 BV BOUND     x1_Bo   
 BV BOUND     x2_C    
 FX BOUND     x3_Di     1
 BV BOUND     x4_Ed   
 FX BOUND     x5_Flo    0
 BV BOUND     x6_Gus  
 BV BOUND     x7_Hal  
 BV BOUND     x8_Ida  
ENDATA
