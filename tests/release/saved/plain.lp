\ File written by HiGHS .lp file handler
min
 obj: +5 x0 +3 x1 +6 x2 +9 x3 +10 x4 +15 x5 +8 x6 +5 x7 +7 x8 +9 x9 +11 x10 +17 x11 
st
 r0_weight: +3 x0 +7 x1 +13 x2 +21 x3 +28 x4 +30 x5 +3 x6 +5 x7 +9 x8 +15 x9 +24 x10 +30 x11 >= +60
 r1_A: +1 x0 +1 x1 +1 x2 +1 x3 +1 x4 +1 x5 = +2
 r2_B: +1 x6 +1 x7 +1 x8 +1 x9 +1 x10 +1 x11 = +3
bounds
 x0 <= 1
 x1 <= 1
 x2 <= 1
 x3 <= 1
 x4 <= 1
 x5 <= 1
 x6 <= 1
 x7 <= 1
 x8 <= 1
 x9 <= 1
 x10 <= 1
 x11 <= 1
bin
 x0
 x1
 x2
 x3
 x4
 x5
 x6
 x7
 x8
 x9
 x10
 x11
gen
semi
end
