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

// Each round takes the indexes within 8 of the next one, and spreads their entries over one masked vector in every column.

// func scatterAddColumnsAVX512(dst *float64, starts []int32, src *float64, stride int, index []int32)
TEXT ·scatterAddColumnsAVX512(SB), NOSPLIT, $0-72
	MOVQ         dst+0(FP), DI
	MOVQ         starts_base+8(FP), R8
	MOVQ         starts_len+16(FP), R9
	MOVQ         src+32(FP), SI
	MOVQ         stride+40(FP), R10
	MOVQ         index_base+48(FP), BX
	MOVQ         index_len+56(FP), CX
	MOVL         $1, AX
	VPBROADCASTD AX, Y3

round:
	MOVL  (BX), R11
	MOVL  $8, R12
	CMPQ  CX, R12
	JLT   spread
	MOVL  28(BX), AX
	SUBL  R11, AX
	CMPL  AX, $7
	JNE   spread
	LEAQ  (DI)(R11*8), R11
	MOVQ  SI, R13
	XORQ  DX, DX

whole:
	MOVL    (R8)(DX*4), AX
	VMOVUPD (R13), Z0
	VADDPD  (R11)(AX*8), Z0, Z0
	VMOVUPD Z0, (R11)(AX*8)
	LEAQ    (R13)(R10*8), R13
	INCQ    DX
	CMPQ    DX, R9
	JLT     whole
	JMP     next

spread:
	CMPQ         CX, R12
	CMOVQLT      CX, R12
	MOVL         $0xff, AX
	BZHIL        R12, AX, AX
	KMOVB        AX, K1
	VMOVDQU32.Z  (BX), K1, Y0
	VPSUBD.BCST  (BX), Y0, Y0
	VPSLLVD.Z    Y0, Y3, K1, Y0
	VEXTRACTI128 $1, Y0, X1
	VPOR         X1, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPOR         X1, X0, X0
	VMOVQ        X0, AX
	RORXQ        $32, AX, DX
	ORL          DX, AX
	MOVBLZX      AX, AX
	KMOVB        AX, K1
	POPCNTL      AX, R12
	LEAQ         (DI)(R11*8), R11
	MOVQ         SI, R13
	XORQ         DX, DX

part:
	MOVL        (R8)(DX*4), AX
	VEXPANDPD.Z (R13), K1, Z0
	VADDPD      (R11)(AX*8), Z0, K1, Z0
	VMOVUPD     Z0, K1, (R11)(AX*8)
	LEAQ        (R13)(R10*8), R13
	INCQ        DX
	CMPQ        DX, R9
	JLT         part

next:
	LEAQ (BX)(R12*4), BX
	LEAQ (SI)(R12*8), SI
	SUBQ R12, CX
	JGT  round
	VZEROUPPER
	RET

// func prefetch(x []float64)
TEXT ·prefetch(SB), NOSPLIT, $0-24
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX

lines:
	PREFETCHT0 (SI)
	PREFETCHT0 64(SI)
	ADDQ       $128, SI
	SUBQ       $16, CX
	JGT        lines
	RET
