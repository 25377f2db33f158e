//go:build !purego

#include "textflag.h"

// Each kernel takes 8 entries at a time while AX < DX, then single ones while AX < CX.

#define COUNT \
	MOVQ CX, DX;  \
	ANDQ $-8, DX; \
	XORQ AX, AX

// func dotAVX2(x, y *float64, n int) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-32
	MOVQ   x+0(FP), SI
	MOVQ   y+8(FP), DI
	MOVQ   n+16(FP), CX
	COUNT
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1

eight:
	CMPQ        AX, DX
	JGE         fold
	VMOVUPD     (SI)(AX*8), Y2
	VMOVUPD     32(SI)(AX*8), Y3
	VFMADD231PD (DI)(AX*8), Y2, Y0
	VFMADD231PD 32(DI)(AX*8), Y3, Y1
	ADDQ        $8, AX
	JMP         eight

fold:
	VADDPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0

one:
	CMPQ        AX, CX
	JGE         done
	VMOVSD      (SI)(AX*8), X2
	VFMADD231SD (DI)(AX*8), X2, X0
	INCQ        AX
	JMP         one

done:
	VMOVSD X0, ret+24(FP)
	VZEROUPPER
	RET

// func combineAVX2(dst *float64, a float64, x *float64, b float64, y *float64, n int)
TEXT ·combineAVX2(SB), NOSPLIT, $0-48
	MOVQ         dst+0(FP), DI
	VBROADCASTSD a+8(FP), Y0
	MOVQ         x+16(FP), SI
	VBROADCASTSD b+24(FP), Y1
	MOVQ         y+32(FP), BX
	MOVQ         n+40(FP), CX
	COUNT

eight:
	CMPQ        AX, DX
	JGE         one
	VMULPD      (BX)(AX*8), Y1, Y2
	VMULPD      32(BX)(AX*8), Y1, Y3
	VFMADD231PD (SI)(AX*8), Y0, Y2
	VFMADD231PD 32(SI)(AX*8), Y0, Y3
	VMOVUPD     Y2, (DI)(AX*8)
	VMOVUPD     Y3, 32(DI)(AX*8)
	ADDQ        $8, AX
	JMP         eight

one:
	CMPQ        AX, CX
	JGE         done
	VMULSD      (BX)(AX*8), X1, X2
	VFMADD231SD (SI)(AX*8), X0, X2
	VMOVSD      X2, (DI)(AX*8)
	INCQ        AX
	JMP         one

done:
	VZEROUPPER
	RET

// func maxAbsAVX2(x *float64, n int) float64
TEXT ·maxAbsAVX2(SB), NOSPLIT, $0-24
	MOVQ     x+0(FP), SI
	MOVQ     n+8(FP), CX
	COUNT
	VXORPD   Y0, Y0, Y0
	VXORPD   Y1, Y1, Y1
	VPCMPEQQ Y4, Y4, Y4
	VPSRLQ   $1, Y4, Y4 // all but the sign bit

	// VMAXPD returns its first operand, as written here, when the other is NaN.
eight:
	CMPQ   AX, DX
	JGE    fold
	VANDPD (SI)(AX*8), Y4, Y2
	VANDPD 32(SI)(AX*8), Y4, Y3
	VMAXPD Y0, Y2, Y0
	VMAXPD Y1, Y3, Y1
	ADDQ   $8, AX
	JMP    eight

fold:
	VMAXPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VMAXPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VMAXSD       X1, X0, X0

one:
	CMPQ   AX, CX
	JGE    done
	VMOVSD (SI)(AX*8), X2
	VANDPD X4, X2, X2
	VMAXSD X0, X2, X0
	INCQ   AX
	JMP    one

done:
	VMOVSD X0, ret+16(FP)
	VZEROUPPER
	RET
