//go:build !purego

#include "textflag.h"

// Each kernel has CX entries, and AX counts them. It takes 16 at a time with AVX-512, then 4 at a time, and then single ones.

#define LOOP(label, end, count, BODY) \
	LEAQ -count(CX), DX; \
	CMPQ AX, DX;         \
	JGT  end;            \
label:                   \
	BODY;                \
	ADDQ $count, AX;     \
	CMPQ AX, DX;         \
	JLE  label;          \
end:

// IF_WIDE starts the count, and goes to the label narrow unless AVX-512 has work to do.
#define IF_WIDE(flag) \
	XORQ AX, AX;   \
	CMPB flag, $0; \
	JEQ  narrow;   \
	CMPQ CX, $16;  \
	JLT  narrow

#define REST(FOUR, ONE) \
	LOOP(four, afterFour, 4, FOUR); \
	LOOP(one, afterOne, 1, ONE)

#define DOT(MOVE, FMA, at, t, sum) MOVE at(SI)(AX*8), t; FMA at(DI)(AX*8), t, sum
#define DOT16 DOT(VMOVUPD, VFMADD231PD, 0, Z2, Z0); DOT(VMOVUPD, VFMADD231PD, 64, Z3, Z1)
#define DOT8 DOT(VMOVUPD, VFMADD231PD, 0, Y2, Y0); DOT(VMOVUPD, VFMADD231PD, 32, Y3, Y1)
#define DOT1 DOT(VMOVSD, VFMADD231SD, 0, X2, X0)

// func dotAVX(x, y *float64, n int, wide bool) float64
TEXT ·dotAVX(SB), NOSPLIT, $0-40
	MOVQ          x+0(FP), SI
	MOVQ          y+8(FP), DI
	MOVQ          n+16(FP), CX
	VXORPD        Y0, Y0, Y0
	VXORPD        Y1, Y1, Y1
	IF_WIDE(wide+24(FP))
	LOOP(sixteen, afterSixteen, 16, DOT16)
	VADDPD        Z1, Z0, Z0
	VEXTRACTF64X4 $1, Z0, Y1

narrow:
	LOOP(eight, afterEight, 8, DOT8)
	VADDPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0
	LOOP(one, afterOne, 1, DOT1)
	VMOVSD       X0, ret+32(FP)
	VZEROUPPER
	RET

#define COMBINE(MOVE, MUL, FMA, at, a, b, t) MUL at(BX)(AX*8), b, t; FMA at(SI)(AX*8), a, t; MOVE t, at(DI)(AX*8)
#define COMBINE16 COMBINE(VMOVUPD, VMULPD, VFMADD231PD, 0, Z0, Z1, Z2); COMBINE(VMOVUPD, VMULPD, VFMADD231PD, 64, Z0, Z1, Z3)
#define COMBINE4 COMBINE(VMOVUPD, VMULPD, VFMADD231PD, 0, Y0, Y1, Y2)
#define COMBINE1 COMBINE(VMOVSD, VMULSD, VFMADD231SD, 0, X0, X1, X2)

// func combineAVX(dst *float64, a float64, x *float64, b float64, y *float64, n int, wide bool)
TEXT ·combineAVX(SB), NOSPLIT, $0-49
	MOVQ         dst+0(FP), DI
	VBROADCASTSD a+8(FP), Y0
	MOVQ         x+16(FP), SI
	VBROADCASTSD b+24(FP), Y1
	MOVQ         y+32(FP), BX
	MOVQ         n+40(FP), CX
	IF_WIDE(wide+48(FP))
	VBROADCASTSD X0, Z0
	VBROADCASTSD X1, Z1
	LOOP(sixteen, afterSixteen, 16, COMBINE16)

narrow:
	REST(COMBINE4, COMBINE1)
	VZEROUPPER
	RET

#define TIMES(MOVE, MUL, at, t) MOVE at(SI)(AX*8), t; MUL at(BX)(AX*8), t, t; MOVE t, at(DI)(AX*8)
#define TIMES16 TIMES(VMOVUPD, VMULPD, 0, Z0); TIMES(VMOVUPD, VMULPD, 64, Z1)
#define TIMES4 TIMES(VMOVUPD, VMULPD, 0, Y0)
#define TIMES1 TIMES(VMOVSD, VMULSD, 0, X0)

// func timesAVX(dst, x, y *float64, n int, wide bool)
TEXT ·timesAVX(SB), NOSPLIT, $0-33
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ y+16(FP), BX
	MOVQ n+24(FP), CX
	IF_WIDE(wide+32(FP))
	LOOP(sixteen, afterSixteen, 16, TIMES16)

narrow:
	REST(TIMES4, TIMES1)
	VZEROUPPER
	RET

#define SUBTRACT(MOVE, FNMA, at, t, u) MOVE at(SI)(AX*8), t; MOVE at(DI)(AX*8), u; FNMA at(BX)(AX*8), t, u; MOVE u, at(DI)(AX*8)
#define SUBTRACT16 SUBTRACT(VMOVUPD, VFNMADD231PD, 0, Z0, Z1); SUBTRACT(VMOVUPD, VFNMADD231PD, 64, Z2, Z3)
#define SUBTRACT4 SUBTRACT(VMOVUPD, VFNMADD231PD, 0, Y0, Y1)
#define SUBTRACT1 SUBTRACT(VMOVSD, VFNMADD231SD, 0, X0, X1)

// func subtractTimesAVX(dst, x, y *float64, n int, wide bool)
TEXT ·subtractTimesAVX(SB), NOSPLIT, $0-33
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ y+16(FP), BX
	MOVQ n+24(FP), CX
	IF_WIDE(wide+32(FP))
	LOOP(sixteen, afterSixteen, 16, SUBTRACT16)

narrow:
	REST(SUBTRACT4, SUBTRACT1)
	VZEROUPPER
	RET

#define INVERT(MOVE, DIV, at, ones, t) DIV at(DI)(AX*8), ones, t; MOVE t, at(DI)(AX*8)
#define INVERT16 INVERT(VMOVUPD, VDIVPD, 0, Z0, Z1); INVERT(VMOVUPD, VDIVPD, 64, Z0, Z2)
#define INVERT4 INVERT(VMOVUPD, VDIVPD, 0, Y0, Y1)
#define INVERT1 INVERT(VMOVSD, VDIVSD, 0, X0, X1)

// func invertAVX(x *float64, n int, wide bool)
TEXT ·invertAVX(SB), NOSPLIT, $0-17
	MOVQ         x+0(FP), DI
	MOVQ         n+8(FP), CX
	MOVQ         $0x3ff0000000000000, AX
	VMOVQ        AX, X0
	VBROADCASTSD X0, Y0
	IF_WIDE(wide+16(FP))
	VBROADCASTSD X0, Z0
	LOOP(sixteen, afterSixteen, 16, INVERT16)

narrow:
	REST(INVERT4, INVERT1)
	VZEROUPPER
	RET

// VMAXPD returns its first operand, as written here, when the other is NaN.
#define LARGER(at, mask, t, largest) VANDPD at(SI)(AX*8), mask, t; VMAXPD largest, t, largest
#define LARGER16 LARGER(0, Z4, Z2, Z0); LARGER(64, Z4, Z3, Z1)
#define LARGER8 LARGER(0, Y4, Y2, Y0); LARGER(32, Y4, Y3, Y1)
#define LARGER1 VMOVSD (SI)(AX*8), X2; VANDPD X4, X2, X2; VMAXSD X0, X2, X0

// func maxAbsAVX(x *float64, n int, wide bool) float64
TEXT ·maxAbsAVX(SB), NOSPLIT, $0-32
	MOVQ          x+0(FP), SI
	MOVQ          n+8(FP), CX
	VXORPD        Y0, Y0, Y0
	VXORPD        Y1, Y1, Y1
	VPCMPEQQ      Y4, Y4, Y4
	VPSRLQ        $1, Y4, Y4 // all but the sign bit
	IF_WIDE(wide+16(FP))
	VBROADCASTSD  X4, Z4
	LOOP(sixteen, afterSixteen, 16, LARGER16)
	VMAXPD        Z1, Z0, Z0
	VEXTRACTF64X4 $1, Z0, Y1

narrow:
	LOOP(eight, afterEight, 8, LARGER8)
	VMAXPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VMAXPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VMAXSD       X1, X0, X0
	LOOP(one, afterOne, 1, LARGER1)
	VMOVSD       X0, ret+24(FP)
	VZEROUPPER
	RET

#define ABSDOT(MOVE, MUL, ADD, at, mask, t, sum) MOVE at(SI)(AX*8), t; MUL at(DI)(AX*8), t, t; VANDPD mask, t, t; ADD t, sum, sum
#define ABSDOT16 ABSDOT(VMOVUPD, VMULPD, VADDPD, 0, Z4, Z2, Z0); ABSDOT(VMOVUPD, VMULPD, VADDPD, 64, Z4, Z3, Z1)
#define ABSDOT8 ABSDOT(VMOVUPD, VMULPD, VADDPD, 0, Y4, Y2, Y0); ABSDOT(VMOVUPD, VMULPD, VADDPD, 32, Y4, Y3, Y1)
#define ABSDOT1 ABSDOT(VMOVSD, VMULSD, VADDSD, 0, X4, X2, X0)

// func absDotAVX(x, y *float64, n int, wide bool) float64
TEXT ·absDotAVX(SB), NOSPLIT, $0-40
	MOVQ          x+0(FP), SI
	MOVQ          y+8(FP), DI
	MOVQ          n+16(FP), CX
	VXORPD        Y0, Y0, Y0
	VXORPD        Y1, Y1, Y1
	VPCMPEQQ      Y4, Y4, Y4
	VPSRLQ        $1, Y4, Y4
	IF_WIDE(wide+24(FP))
	VBROADCASTSD  X4, Z4
	LOOP(sixteen, afterSixteen, 16, ABSDOT16)
	VADDPD        Z1, Z0, Z0
	VEXTRACTF64X4 $1, Z0, Y1

narrow:
	LOOP(eight, afterEight, 8, ABSDOT8)
	VADDPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0
	LOOP(one, afterOne, 1, ABSDOT1)
	VMOVSD       X0, ret+32(FP)
	VZEROUPPER
	RET

#define RATIO(MOVE, DIV, MIN, at, t, least) MOVE at(SI)(AX*8), t; DIV at(DI)(AX*8), t, t; MIN least, t, least
#define RATIO16 RATIO(VMOVUPD, VDIVPD, VMINPD, 0, Z2, Z0); RATIO(VMOVUPD, VDIVPD, VMINPD, 64, Z3, Z1)
#define RATIO8 RATIO(VMOVUPD, VDIVPD, VMINPD, 0, Y2, Y0); RATIO(VMOVUPD, VDIVPD, VMINPD, 32, Y3, Y1)
#define RATIO1 RATIO(VMOVSD, VDIVSD, VMINSD, 0, X2, X0)

// func leastRatioAVX(x, y *float64, n int, wide bool) float64
TEXT ·leastRatioAVX(SB), NOSPLIT, $0-40
	MOVQ          x+0(FP), SI
	MOVQ          y+8(FP), DI
	MOVQ          n+16(FP), CX
	VXORPD        Y0, Y0, Y0
	VXORPD        Y1, Y1, Y1
	IF_WIDE(wide+24(FP))
	LOOP(sixteen, afterSixteen, 16, RATIO16)
	VMINPD        Z1, Z0, Z0
	VEXTRACTF64X4 $1, Z0, Y1

narrow:
	LOOP(eight, afterEight, 8, RATIO8)
	VMINPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VMINPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VMINSD       X1, X0, X0
	LOOP(one, afterOne, 1, RATIO1)
	VMOVSD       X0, ret+32(FP)
	VZEROUPPER
	RET
