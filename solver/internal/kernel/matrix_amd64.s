//go:build !purego

#include "textflag.h"

// The tile's sums are Y0-Y3 for rows 0-3, Y4-Y7 for rows 4-7 and Y8-Y11 for rows
// 8-11, one register per column. Y12-Y14 hold a column of A and Y15 an entry of B.

#define COLUMN4(offset, s0) \
	VBROADCASTSD offset(BX), Y15; \
	VFMADD231PD  Y15, Y12, s0

#define COLUMN8(offset, s0, s1) \
	COLUMN4(offset, s0); \
	VFMADD231PD Y15, Y13, s1

#define COLUMN12(offset, s0, s1, s2) \
	COLUMN8(offset, s0, s1); \
	VFMADD231PD Y15, Y14, s2

#define NEXT(label) \
	ADDQ R9, SI;  \
	ADDQ R10, BX; \
	DECQ CX;      \
	JNZ  label

#define ZERO(s0, s1, s2, s3) \
	VXORPD s0, s0, s0; \
	VXORPD s1, s1, s1; \
	VXORPD s2, s2, s2; \
	VXORPD s3, s3, s3

#define ADD_C(offset, s0, s1, s2, s3) \
	VADDPD offset(DI), s0, s0;       \
	VADDPD offset(DI)(R8*1), s1, s1; \
	VADDPD offset(DI)(R8*2), s2, s2; \
	VADDPD offset(DI)(R11*1), s3, s3

#define STORE_C(offset, s0, s1, s2, s3) \
	VMOVUPD s0, offset(DI);       \
	VMOVUPD s1, offset(DI)(R8*1); \
	VMOVUPD s2, offset(DI)(R8*2); \
	VMOVUPD s3, offset(DI)(R11*1)

// func tileAVX2(c *float64, cStride int, a *float64, aStride int, b *float64, bStride, rows, k int, add bool)
TEXT ·tileAVX2(SB), NOSPLIT, $0-65
	MOVQ    c+0(FP), DI
	MOVQ    cStride+8(FP), R8
	MOVQ    a+16(FP), SI
	MOVQ    aStride+24(FP), R9
	MOVQ    b+32(FP), BX
	MOVQ    bStride+40(FP), R10
	MOVQ    rows+48(FP), DX
	MOVQ    k+56(FP), CX
	MOVBQZX add+64(FP), AX
	SHLQ    $3, R8
	SHLQ    $3, R9
	SHLQ    $3, R10
	LEAQ    (R8)(R8*2), R11
	ZERO(Y0, Y1, Y2, Y3)
	ZERO(Y4, Y5, Y6, Y7)
	ZERO(Y8, Y9, Y10, Y11)
	CMPQ    DX, $8
	JLT     rows4
	JEQ     rows8

rows12:
	VMOVUPD (SI), Y12
	VMOVUPD 32(SI), Y13
	VMOVUPD 64(SI), Y14
	COLUMN12(0, Y0, Y4, Y8)
	COLUMN12(8, Y1, Y5, Y9)
	COLUMN12(16, Y2, Y6, Y10)
	COLUMN12(24, Y3, Y7, Y11)
	NEXT(rows12)
	TESTQ   AX, AX
	JZ      store12
	ADD_C(64, Y8, Y9, Y10, Y11)

store12:
	STORE_C(64, Y8, Y9, Y10, Y11)
	JMP finish8

rows8:
	VMOVUPD (SI), Y12
	VMOVUPD 32(SI), Y13
	COLUMN8(0, Y0, Y4)
	COLUMN8(8, Y1, Y5)
	COLUMN8(16, Y2, Y6)
	COLUMN8(24, Y3, Y7)
	NEXT(rows8)

finish8:
	TESTQ AX, AX
	JZ    store8
	ADD_C(32, Y4, Y5, Y6, Y7)

store8:
	STORE_C(32, Y4, Y5, Y6, Y7)
	JMP finish4

rows4:
	VMOVUPD (SI), Y12
	COLUMN4(0, Y0)
	COLUMN4(8, Y1)
	COLUMN4(16, Y2)
	COLUMN4(24, Y3)
	NEXT(rows4)

finish4:
	TESTQ AX, AX
	JZ    store4
	ADD_C(0, Y0, Y1, Y2, Y3)

store4:
	STORE_C(0, Y0, Y1, Y2, Y3)
	VZEROUPPER
	RET

// The matrix-vector kernels walk four columns at once: SI, R10, R11 and R12 point
// at them, AX is the byte offset down the columns, and DX their length in bytes.

#define FOUR_COLUMNS \
	LEAQ (SI)(R9*1), R10;  \
	LEAQ (SI)(R9*2), R11;  \
	LEAQ (R10)(R9*2), R12; \
	XORQ AX, AX

#define DOWN(label) \
	ADDQ $32, AX; \
	CMPQ AX, DX;  \
	JLT  label

// WIDE sets R13 to the bytes of a column that AVX-512 takes.
#define WIDE(flag) \
	MOVBQZX flag, R13; \
	NEGQ    R13;       \
	ANDQ    DX, R13;   \
	ANDQ    $-64, R13

#define DOWN_WIDE(label, end) \
	ADDQ $64, AX; \
	CMPQ AX, R13; \
	JLT  label;   \
	CMPQ AX, DX;  \
	JGE  end

// func mulAddAVX(y *float64, m int, a *float64, stride int, x *float64, n int, wide bool)
TEXT ·mulAddAVX(SB), NOSPLIT, $0-49
	MOVQ y+0(FP), DI
	MOVQ m+8(FP), DX
	MOVQ a+16(FP), SI
	MOVQ stride+24(FP), R9
	MOVQ x+32(FP), BX
	MOVQ n+40(FP), CX
	SHLQ $3, DX
	SHLQ $3, R9
	WIDE(wide+48(FP))

four:
	CMPQ         CX, $4
	JLT          one
	FOUR_COLUMNS
	TESTQ        R13, R13
	JZ           narrow
	VBROADCASTSD (BX), Z0
	VBROADCASTSD 8(BX), Z1
	VBROADCASTSD 16(BX), Z2
	VBROADCASTSD 24(BX), Z3

wideRows:
	VMULPD      (SI)(AX*1), Z0, Z4
	VFMADD231PD (R10)(AX*1), Z1, Z4
	VFMADD231PD (R11)(AX*1), Z2, Z4
	VFMADD231PD (R12)(AX*1), Z3, Z4
	VADDPD      (DI)(AX*1), Z4, Z4
	VMOVUPD     Z4, (DI)(AX*1)
	DOWN_WIDE(wideRows, next)
	JMP         fourRows

narrow:
	VBROADCASTSD (BX), Y0
	VBROADCASTSD 8(BX), Y1
	VBROADCASTSD 16(BX), Y2
	VBROADCASTSD 24(BX), Y3

fourRows:
	VMULPD      (SI)(AX*1), Y0, Y4
	VFMADD231PD (R10)(AX*1), Y1, Y4
	VFMADD231PD (R11)(AX*1), Y2, Y4
	VFMADD231PD (R12)(AX*1), Y3, Y4
	VADDPD      (DI)(AX*1), Y4, Y4
	VMOVUPD     Y4, (DI)(AX*1)
	DOWN(fourRows)

next:
	LEAQ        (SI)(R9*4), SI
	ADDQ        $32, BX
	SUBQ        $4, CX
	JMP         four

one:
	TESTQ        CX, CX
	JZ           done
	VBROADCASTSD (BX), Y0
	XORQ         AX, AX

oneRows:
	VMOVUPD     (DI)(AX*1), Y4
	VFMADD231PD (SI)(AX*1), Y0, Y4
	VMOVUPD     Y4, (DI)(AX*1)
	DOWN(oneRows)
	ADDQ        R9, SI
	ADDQ        $8, BX
	DECQ        CX
	JMP         one

done:
	VZEROUPPER
	RET

#define HALVE(z, y) \
	VEXTRACTF64X4 $1, z, Y4; \
	VADDPD        Y4, y, y

// func mulTransAVX(y *float64, n int, a *float64, stride int, x *float64, m int, wide bool)
TEXT ·mulTransAVX(SB), NOSPLIT, $0-49
	MOVQ y+0(FP), DI
	MOVQ n+8(FP), CX
	MOVQ a+16(FP), SI
	MOVQ stride+24(FP), R9
	MOVQ x+32(FP), BX
	MOVQ m+40(FP), DX
	SHLQ $3, DX
	SHLQ $3, R9
	WIDE(wide+48(FP))

four:
	CMPQ CX, $4
	JLT  one
	FOUR_COLUMNS
	ZERO(Y0, Y1, Y2, Y3)
	TESTQ R13, R13
	JZ    fourRows

wideRows:
	VMOVUPD     (BX)(AX*1), Z4
	VFMADD231PD (SI)(AX*1), Z4, Z0
	VFMADD231PD (R10)(AX*1), Z4, Z1
	VFMADD231PD (R11)(AX*1), Z4, Z2
	VFMADD231PD (R12)(AX*1), Z4, Z3
	ADDQ        $64, AX
	CMPQ        AX, R13
	JLT         wideRows
	HALVE(Z0, Y0)
	HALVE(Z1, Y1)
	HALVE(Z2, Y2)
	HALVE(Z3, Y3)
	CMPQ        AX, DX
	JGE         across

fourRows:
	VMOVUPD     (BX)(AX*1), Y4
	VFMADD231PD (SI)(AX*1), Y4, Y0
	VFMADD231PD (R10)(AX*1), Y4, Y1
	VFMADD231PD (R11)(AX*1), Y4, Y2
	VFMADD231PD (R12)(AX*1), Y4, Y3
	DOWN(fourRows)

	// Sum across each of the four registers, into the four lanes of one.
across:
	VHADDPD    Y1, Y0, Y0
	VHADDPD    Y3, Y2, Y2
	VPERM2F128 $0x20, Y2, Y0, Y1
	VPERM2F128 $0x31, Y2, Y0, Y3
	VADDPD     Y3, Y1, Y0
	VMOVUPD    Y0, (DI)
	LEAQ       (SI)(R9*4), SI
	ADDQ       $32, DI
	SUBQ       $4, CX
	JMP        four

one:
	TESTQ  CX, CX
	JZ     done
	VXORPD Y0, Y0, Y0
	XORQ   AX, AX

oneRows:
	VMOVUPD      (BX)(AX*1), Y4
	VFMADD231PD  (SI)(AX*1), Y4, Y0
	DOWN(oneRows)
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0
	VMOVSD       X0, (DI)
	ADDQ         R9, SI
	ADDQ         $8, DI
	DECQ         CX
	JMP          one

done:
	VZEROUPPER
	RET

// func scaleColumnsAVX(dst *float64, dstStride int, src *float64, srcStride, m int, factors *float64, n int, wide bool)
TEXT ·scaleColumnsAVX(SB), NOSPLIT, $0-57
	MOVQ dst+0(FP), DI
	MOVQ dstStride+8(FP), R8
	MOVQ src+16(FP), SI
	MOVQ srcStride+24(FP), R9
	MOVQ m+32(FP), DX
	MOVQ factors+40(FP), BX
	MOVQ n+48(FP), CX
	SHLQ $3, DX
	WIDE(wide+56(FP))

column:
	VBROADCASTSD (BX), Y0
	XORQ         AX, AX
	TESTQ        R13, R13
	JZ           rows
	VBROADCASTSD X0, Z0

wideRows:
	VMULPD  (SI)(AX*1), Z0, Z1
	VMOVUPD Z1, (DI)(AX*1)
	DOWN_WIDE(wideRows, next)

rows:
	VMULPD  (SI)(AX*1), Y0, Y1
	VMOVUPD Y1, (DI)(AX*1)
	DOWN(rows)

next:
	LEAQ    (DI)(R8*8), DI
	LEAQ    (SI)(R9*8), SI
	ADDQ    $8, BX
	DECQ    CX
	JNZ     column
	VZEROUPPER
	RET
