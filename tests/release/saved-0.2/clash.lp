Minimize
 obj: +4 x0 +3 x1 +6 x2
Subject To
 r0_all: +1 x0 +1 x1 +1 x2 >= 0
 r0_all_high: +1 x0 +1 x1 +1 x2 <= 3
 r1_protein: +20 x0 +9 x1 +31 x2 >= 45
 r2_fat: +7 x0 +2 x1 +12 x2 <= 15
Binaries
 x0 x1 x2
End
