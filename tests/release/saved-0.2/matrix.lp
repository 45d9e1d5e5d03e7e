Maximize
 obj: +3 x0 +9 x1 +2 x2 +7 x3 +4 x4 +5 x5
Subject To
 r0_weight: +1 x0 +4 x1 +1 x2 +4 x3 +1 x4 +4 x5 <= 7
 r1_0: +1 x0 +1 x1 = 1
 r2_1: +1 x2 +1 x3 = 1
 r3_2: +1 x4 +1 x5 = 1
Binaries
 x0 x1 x2 x3 x4 x5
End
