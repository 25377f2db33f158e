//go:build !purego

#include "textflag.h"

// The indexed copies take two entries at a time, after one alone if their number is odd.
#define INDEXED(MOVE) \
	MOVQ  dst_base+0(FP), DI;    \
	MOVQ  src_base+24(FP), SI;   \
	MOVQ  index_base+48(FP), BX; \
	MOVQ  index_len+56(FP), CX;  \
	XORQ  AX, AX;                \
	TESTQ $1, CX;                \
	JZ    test;                  \
	MOVE(0, 0);                  \
	INCQ  AX;                    \
	JMP   test;                  \
two:                             \
	MOVE(0, 0);                  \
	MOVE(4, 8);                  \
	ADDQ  $2, AX;                \
test:                            \
	CMPQ  AX, CX;                \
	JLT   two

#define GATHER(i, v) \
	MOVL i(BX)(AX*4), DX; \
	MOVQ (SI)(DX*8), R8;  \
	MOVQ R8, v(DI)(AX*8)

#define SCATTER(i, v) \
	MOVL i(BX)(AX*4), DX; \
	MOVQ v(SI)(AX*8), R8; \
	MOVQ R8, (DI)(DX*8)

#define SCATTER_ADD(i, v) \
	MOVL   i(BX)(AX*4), DX;    \
	VMOVSD v(SI)(AX*8), X0;    \
	VADDSD (DI)(DX*8), X0, X0; \
	VMOVSD X0, (DI)(DX*8)

// func gatherAVX2(dst, src []float64, index []int32)
TEXT ·gatherAVX2(SB), NOSPLIT, $0-72
	INDEXED(GATHER)
	RET

// func scatterAVX2(dst, src []float64, index []int32)
TEXT ·scatterAVX2(SB), NOSPLIT, $0-72
	INDEXED(SCATTER)
	RET

// func scatterAddAVX2(dst, src []float64, index []int32)
TEXT ·scatterAddAVX2(SB), NOSPLIT, $0-72
	INDEXED(SCATTER_ADD)
	RET
