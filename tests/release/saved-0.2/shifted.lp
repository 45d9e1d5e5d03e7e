Minimize
 obj: -4 x0 +3 x1 -1 x2
Subject To
 r0_weight: +3 x0 -2 x1 +2 x2 <= 19
 r1_all: +1 x0 +1 x1 >= -6
 r1_all_high: +1 x0 +1 x1 <= 10
 r2: -0.5 x0 -0.5 x1 +1 x2 = 0
Bounds
 -3 <= x0 <= 5
 -3 <= x1 <= 5
 -inf <= x2 <= +inf
Generals
 x0 x1
End
