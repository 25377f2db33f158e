//go:build !purego

#include "textflag.h"

// A tile has up to three vectors of rows and eight columns. Column j's sums are Zj for the last
// vector, which K1 masks, and Z(8+j) and Z(16+j) for the whole ones before it. SI and DI point at
// the last vector of A and C. Z24-Z26 hold a column of A, and Z27 an entry of B.

#define LOAD1 VMOVUPD.Z (SI), K1, Z24
#define LOAD2 LOAD1; VMOVUPD -64(SI), Z25
#define LOAD3 LOAD2; VMOVUPD -128(SI), Z26

#define ADD1(at, s0, s1, s2) VBROADCASTSD at(BX), Z27; VFMADD231PD Z27, Z24, s0
#define ADD2(at, s0, s1, s2) ADD1(at, s0, s1, s2); VFMADD231PD Z27, Z25, s1
#define ADD3(at, s0, s1, s2) ADD2(at, s0, s1, s2); VFMADD231PD Z27, Z26, s2

#define ZERO1(at, s0, s1, s2) VPXORQ s0, s0, s0
#define ZERO2(at, s0, s1, s2) ZERO1(at, s0, s1, s2); VPXORQ s1, s1, s1
#define ZERO3(at, s0, s1, s2) ZERO2(at, s0, s1, s2); VPXORQ s2, s2, s2

#define STORE1(at, s0, s1, s2) VMOVUPD s0, K1, (DI); ADDQ R8, DI
#define STORE2(at, s0, s1, s2) VMOVUPD s1, -64(DI); STORE1(at, s0, s1, s2)
#define STORE3(at, s0, s1, s2) VMOVUPD s2, -128(DI); STORE2(at, s0, s1, s2)

#define SUM1(at, s0, s1, s2) VADDPD (DX), s0, K1, s0; ADDQ R8, DX
#define SUM2(at, s0, s1, s2) VADDPD -64(DX), s1, s1; SUM1(at, s0, s1, s2)
#define SUM3(at, s0, s1, s2) VADDPD -128(DX), s2, s2; SUM2(at, s0, s1, s2)

#define FOUR(DO) DO(0, Z0, Z8, Z16); DO(8, Z1, Z9, Z17); DO(16, Z2, Z10, Z18); DO(24, Z3, Z11, Z19)
#define EIGHT(DO) FOUR(DO); DO(32, Z4, Z12, Z20); DO(40, Z5, Z13, Z21); DO(48, Z6, Z14, Z22); DO(56, Z7, Z15, Z23)

#define TILE(COLUMNS, ZERO, LOAD, ADD, SUM, STORE, loop, store) \
	COLUMNS(ZERO);  \
loop:               \
	LOAD;           \
	COLUMNS(ADD);   \
	ADDQ  R9, SI;   \
	ADDQ  R10, BX;  \
	DECQ  CX;       \
	JNZ   loop;     \
	TESTQ AX, AX;   \
	JZ    store;    \
	MOVQ  DI, DX;   \
	COLUMNS(SUM);   \
store:              \
	COLUMNS(STORE); \
	VZEROUPPER;     \
	RET

// func tileAVX512(c *float64, cStride int, a *float64, aStride int, b *float64, bStride, rows, cols, k int, add bool)
TEXT ·tileAVX512(SB), NOSPLIT, $0-73
	MOVQ    c+0(FP), DI
	MOVQ    cStride+8(FP), R8
	MOVQ    a+16(FP), SI
	MOVQ    aStride+24(FP), R9
	MOVQ    b+32(FP), BX
	MOVQ    bStride+40(FP), R10
	MOVQ    rows+48(FP), R11
	MOVQ    cols+56(FP), R12
	MOVQ    k+64(FP), CX
	SHLQ    $3, R8
	SHLQ    $3, R9
	SHLQ    $3, R10
	LEAQ    -1(R11), R13
	ANDQ    $-8, R13      // the rows before the last vector
	SUBQ    R13, R11
	MOVL    $0xff, AX
	BZHIL   R11, AX, AX
	KMOVB   AX, K1
	MOVBQZX add+72(FP), AX

	// A long sum leaves time to fetch C.
	CMPQ CX, $32
	JLT  choose
	MOVQ DI, DX
	MOVQ R12, R11

fetch:
	PREFETCHT0 (DX)
	PREFETCHT0 64(DX)
	PREFETCHT0 128(DX)
	PREFETCHT0 184(DX)
	ADDQ       R8, DX
	DECQ       R11
	JNZ        fetch

choose:
	LEAQ (SI)(R13*8), SI
	LEAQ (DI)(R13*8), DI
	CMPQ R12, $4
	JEQ  narrow
	CMPQ R13, $8
	JLT  wide1
	JEQ  wide2
	TILE(EIGHT, ZERO3, LOAD3, ADD3, SUM3, STORE3, loop38, store38)

wide2:
	TILE(EIGHT, ZERO2, LOAD2, ADD2, SUM2, STORE2, loop28, store28)

wide1:
	TILE(EIGHT, ZERO1, LOAD1, ADD1, SUM1, STORE1, loop18, store18)

narrow:
	CMPQ R13, $8
	JLT  narrow1
	JEQ  narrow2
	TILE(FOUR, ZERO3, LOAD3, ADD3, SUM3, STORE3, loop34, store34)

narrow2:
	TILE(FOUR, ZERO2, LOAD2, ADD2, SUM2, STORE2, loop24, store24)

narrow1:
	TILE(FOUR, ZERO1, LOAD1, ADD1, SUM1, STORE1, loop14, store14)
