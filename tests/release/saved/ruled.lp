\ File written by HiGHS .lp file handler
max
 obj: +8.5 x0_Ann_Lee +7 x1_Bo +6.25 x2_C +5 x3_Di +8 x4_Ed +4 x5_Flo +9.5 x6_Gus +3 x7_Hal +6.75 x8_Ida  +2.5
st
 r0_weight: +6 x0_Ann_Lee +4 x1_Bo +3 x2_C +2 x3_Di +5 x4_Ed +1 x5_Flo +7 x6_Gus +2 x7_Hal +4 x8_Ida <= +17
 r1_GK: +1 x0_Ann_Lee +1 x4_Ed = +1
 r2_DEFlo: +1 x1_Bo +1 x3_Di +1 x6_Gus +1 x8_Ida >= +1
 r2_DEFup: +1 x1_Bo +1 x3_Di +1 x6_Gus +1 x8_Ida <= +3
 r3_FWDlo: +1 x2_C +1 x5_Flo +1 x7_Hal >= +0
 r3_FWDup: +1 x2_C +1 x5_Flo +1 x7_Hal <= +2
 r4lo: +1 x0_Ann_Lee +1 x1_Bo +1 x2_C +1 x3_Di +1 x4_Ed +1 x5_Flo +1 x6_Gus +1 x7_Hal +1 x8_Ida >= +4
 r4up: +1 x0_Ann_Lee +1 x1_Bo +1 x2_C +1 x3_Di +1 x4_Ed +1 x5_Flo +1 x6_Gus +1 x7_Hal +1 x8_Ida <= +5
 r5: +1 x0_Ann_Lee +1 x3_Di +1 x6_Gus <= +2
 r6: +1 x1_Bo +1 x4_Ed +1 x7_Hal <= +2
 r7: +1 x2_C +1 x5_Flo +1 x8_Ida <= +2
 r8: +1 x0_Ann_Lee +1 x1_Bo +1 x6_Gus <= +1
bounds
 x0_Ann_Lee <= 1
 x1_Bo <= 1
 x2_C <= 1
 x3_Di = 1
 x4_Ed <= 1
 x5_Flo = 0
 x6_Gus <= 1
 x7_Hal <= 1
 x8_Ida <= 1
bin
 x0_Ann_Lee
 x1_Bo
 x2_C
 x4_Ed
 x6_Gus
 x7_Hal
 x8_Ida
gen
 x3_Di
 x5_Flo
semi
end
