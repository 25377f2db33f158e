//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// With the run in AX, point R8 at Start, R9 at Rows, R10 at Values and R11 at
// Inverse, and put the number of columns in CX and First in R12.
#define LOAD_RUN \
	MOVQ Columns_Start(AX), R8;       \
	MOVQ Columns_Rows(AX), R9;        \
	MOVQ Columns_Values(AX), R10;     \
	MOVQ Columns_Inverse(AX), R11;    \
	MOVQ (Columns_Inverse+8)(AX), CX; \
	MOVQ Columns_First(AX), R12

// In the solves, BX is the column, AX the entry and DX where the column's entries end.

// func forwardAVX2(c *Columns, w []float64)
TEXT ·forwardAVX2(SB), NOSPLIT, $0-32
	MOVQ c+0(FP), AX
	LOAD_RUN
	MOVQ w_base+8(FP), DI
	LEAQ (DI)(R12*8), R12
	MOVL (R8), AX
	XORQ BX, BX

column:
	CMPQ   BX, CX
	JGE    done
	VMOVSD (R12)(BX*8), X0
	VMULSD (R11)(BX*8), X0, X0
	VMOVSD X0, (R12)(BX*8)
	INCQ   BX
	MOVL   (R8)(BX*4), DX
	CMPQ   AX, DX
	JGE    column

entry:
	MOVL         (R9)(AX*4), R13
	VMOVSD       (R10)(AX*8), X1
	VFNMADD213SD (DI)(R13*8), X0, X1
	VMOVSD       X1, (DI)(R13*8)
	INCQ         AX
	CMPQ         AX, DX
	JLT          entry
	JMP          column

done:
	RET

// func forwardPairAVX2(c *Columns, v, w []float64)
TEXT ·forwardPairAVX2(SB), NOSPLIT, $0-56
	MOVQ c+0(FP), AX
	LOAD_RUN
	MOVQ v_base+8(FP), SI
	MOVQ w_base+32(FP), DI
	MOVL (R8), AX
	XORQ BX, BX

column:
	CMPQ   BX, CX
	JGE    done
	VMOVSD (R11)(BX*8), X1
	VMULSD (SI)(R12*8), X1, X0
	VMULSD (DI)(R12*8), X1, X2
	VMOVSD X0, (SI)(R12*8)
	VMOVSD X2, (DI)(R12*8)
	INCQ   BX
	INCQ   R12
	MOVL   (R8)(BX*4), DX
	CMPQ   AX, DX
	JGE    column

entry:
	MOVL         (R9)(AX*4), R13
	VMOVSD       (R10)(AX*8), X1
	VMOVAPD      X1, X3
	VFNMADD213SD (SI)(R13*8), X0, X1
	VFNMADD213SD (DI)(R13*8), X2, X3
	VMOVSD       X1, (SI)(R13*8)
	VMOVSD       X3, (DI)(R13*8)
	INCQ         AX
	CMPQ         AX, DX
	JLT          entry
	JMP          column

done:
	RET

// Going backward, a column's nearest row comes last: it is the one just worked out.

// func backwardAVX2(c *Columns, w []float64)
TEXT ·backwardAVX2(SB), NOSPLIT, $0-32
	MOVQ c+0(FP), AX
	LOAD_RUN
	MOVQ w_base+8(FP), DI
	LEAQ (DI)(R12*8), R12
	MOVL (R8)(CX*4), AX

column:
	DECQ   CX
	JLT    done
	MOVL   (R8)(CX*4), DX
	CMPQ   AX, DX
	JLE    column
	VXORPD X0, X0, X0

entry:
	DECQ         AX
	MOVL         (R9)(AX*4), R13
	VMOVSD       (R10)(AX*8), X1
	VFMADD231SD  (DI)(R13*8), X1, X0
	CMPQ         AX, DX
	JGT          entry
	VMOVSD       (R11)(CX*8), X1
	VFNMADD213SD (R12)(CX*8), X1, X0
	VMOVSD       X0, (R12)(CX*8)
	JMP          column

done:
	RET

// func backwardPairAVX2(c *Columns, v, w []float64)
TEXT ·backwardPairAVX2(SB), NOSPLIT, $0-56
	MOVQ c+0(FP), AX
	LOAD_RUN
	MOVQ v_base+8(FP), SI
	MOVQ w_base+32(FP), DI
	MOVL (R8)(CX*4), AX

column:
	DECQ   CX
	JLT    done
	MOVL   (R8)(CX*4), DX
	CMPQ   AX, DX
	JLE    column
	VXORPD X0, X0, X0
	VXORPD X2, X2, X2

entry:
	DECQ         AX
	MOVL         (R9)(AX*4), R13
	VMOVSD       (R10)(AX*8), X1
	VFMADD231SD  (SI)(R13*8), X1, X0
	VFMADD231SD  (DI)(R13*8), X1, X2
	CMPQ         AX, DX
	JGT          entry
	LEAQ         (R12)(CX*1), BX
	VMOVSD       (R11)(CX*8), X1
	VFNMADD213SD (SI)(BX*8), X1, X0
	VFNMADD213SD (DI)(BX*8), X1, X2
	VMOVSD       X0, (SI)(BX*8)
	VMOVSD       X2, (DI)(BX*8)
	JMP          column

done:
	RET

// func eliminateAVX2(c *Columns, e *Elimination)
TEXT ·eliminateAVX2(SB), NOSPLIT, $8-16
	MOVQ   c+0(FP), AX
	LOAD_RUN
	MOVQ   CX, count-8(SP)
	MOVQ   e+8(FP), AX
	MOVQ   Elimination_Diagonal(AX), DI
	MOVQ   Elimination_Sign(AX), R14
	MOVQ   Elimination_Column(AX), BX
	MOVQ   Elimination_Addresses(AX), SI
	MOVQ   Elimination_Address(AX), DX
	LEAQ   (SI)(DX*4), SI              // the next address
	VMOVSD Elimination_Least(AX), X5
	MOVQ   $0x3ff0000000000000, DX
	VMOVQ  DX, X6                      // 1

column:
	CMPQ     BX, count-8(SP)
	JGE      done
	LEAQ     (R12)(BX*1), R13
	VMOVSD   (DI)(R13*8), X0
	VMULSD   (R14)(R13*8), X0, X1
	VUCOMISD X1, X5
	JHI      done                      // not taken for NaN, which the caller finds later
	VDIVSD   X0, X6, X0
	VMOVSD   X0, (R11)(BX*8)
	MOVL     (R8)(BX*4), AX
	INCQ     BX
	MOVL     (R8)(BX*4), DX

entry:
	CMPQ         AX, DX
	JGE          column
	MOVL         (R9)(AX*4), R13
	VMOVSD       (R10)(AX*8), X1
	VMULSD       X1, X0, X2
	VFNMADD213SD (DI)(R13*8), X2, X1
	VMOVSD       X1, (DI)(R13*8)
	INCQ         AX
	MOVQ         AX, CX
	CMPQ         CX, DX
	JGE          column

pair:
	MOVL         (SI), R13
	ADDQ         $4, SI
	VMOVSD       (R10)(CX*8), X1
	VFNMADD213SD (R10)(R13*8), X2, X1
	VMOVSD       X1, (R10)(R13*8)
	INCQ         CX
	CMPQ         CX, DX
	JLT          pair
	JMP          entry

done:
	MOVQ e+8(FP), AX
	MOVQ BX, Elimination_Column(AX)
	SUBQ Elimination_Addresses(AX), SI
	SHRQ $2, SI
	MOVQ SI, Elimination_Address(AX)
	RET
