Minimize
 obj: +5 x0 +7 x1 +4 x2
Subject To
 r0_weight: +2 x0 +4 x1 +1 x2 >= 9
 r1_all: +1 x0 +1 x1 +1 x2 >= 0
 r2_row_1: +3 x0 +1 x1 +3 x2 >= 8
Bounds
 0 <= x0 <= +inf
 0 <= x1 <= +inf
 0 <= x2 <= +inf
Generals
 x0 x1 x2
End
