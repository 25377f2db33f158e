//go:build !purego

#include "textflag.h"

// Go's assembler lacks most of NEON's arithmetic. These take the numbers of registers that hold two
// float64 values, the result first. The forms with a lane multiply by that entry of m alone.
#define ENCODE(code, d, n, m) WORD $(code | (m)<<16 | (n)<<5 | (d))
#define V_ZERO(d) ENCODE(0x6e201c00, d, d, d)
#define V_MOVE(d, n) ENCODE(0x4ea01c00, d, n, n)
#define V_ADD(d, n, m) ENCODE(0x4e60d400, d, n, m)
#define V_ADD_PAIRS(d, n, m) ENCODE(0x6e60d400, d, n, m)
#define V_MUL(d, n, m) ENCODE(0x6e60dc00, d, n, m)
#define V_MUL_ADD(d, n, m) ENCODE(0x4e60cc00, d, n, m)
#define V_MUL_SUB(d, n, m) ENCODE(0x4ee0cc00, d, n, m)
#define V_MUL_LANE(d, n, m, lane) ENCODE(0x4fc09000 | (lane)<<11, d, n, m)
#define V_MUL_ADD_LANE(d, n, m, lane) ENCODE(0x4fc01000 | (lane)<<11, d, n, m)

// A tile has up to three groups of four rows. Group g's sums in column j are V(8g+2j) and the next,
// its part of a column of A is in V(24+2g) and the next, and V30 and V31 hold a row of B.

#define ZERO_GROUP(g) \
	V_ZERO(8*g); V_ZERO(8*g+1); V_ZERO(8*g+2); V_ZERO(8*g+3); \
	V_ZERO(8*g+4); V_ZERO(8*g+5); V_ZERO(8*g+6); V_ZERO(8*g+7)

#define COLUMN(g, j) \
	V_MUL_ADD_LANE(8*g+2*j, 24+2*g, 30+j/2, j&1); \
	V_MUL_ADD_LANE(8*g+2*j+1, 25+2*g, 30+j/2, j&1)

#define GROUP(g) COLUMN(g, 0); COLUMN(g, 1); COLUMN(g, 2); COLUMN(g, 3)

#define NEXT(label) \
	ADD  R3<<3, R2; \
	ADD  R5<<3, R4; \
	SUBS $1, R7;    \
	BNE  label

#define SET(sum) V_MOVE(24, sum); V_MOVE(25, sum+1)
#define SUM(sum) FLDPQ (R9), (F24, F25); V_ADD(24, 24, sum); V_ADD(25, 25, sum+1)
#define PUT FSTPQ (F24, F25), (R9); ADD R1<<3, R9

#define FINISH(g, DO) \
	ADD $(32*g), R0, R9; \
	DO(8*g); PUT; DO(8*g+2); PUT; DO(8*g+4); PUT; DO(8*g+6); PUT

// func tileNEON(c *float64, cStride int, a *float64, aStride int, b *float64, bStride, rows, k int, add bool)
TEXT ·tileNEON(SB), NOSPLIT, $0-65
	MOVD  c+0(FP), R0
	MOVD  cStride+8(FP), R1
	MOVD  a+16(FP), R2
	MOVD  aStride+24(FP), R3
	MOVD  b+32(FP), R4
	MOVD  bStride+40(FP), R5
	MOVD  rows+48(FP), R6
	MOVD  k+56(FP), R7
	MOVBU add+64(FP), R8
	ZERO_GROUP(0)
	ZERO_GROUP(1)
	ZERO_GROUP(2)
	CMP   $8, R6
	BLT   rows4
	BEQ   rows8

rows12:
	FLDPQ (R4), (F30, F31)
	FLDPQ (R2), (F24, F25)
	FLDPQ 32(R2), (F26, F27)
	FLDPQ 64(R2), (F28, F29)
	GROUP(0)
	GROUP(1)
	GROUP(2)
	NEXT(rows12)
	CBZ   R8, set12
	FINISH(2, SUM)

sum8:
	FINISH(1, SUM)

sum4:
	FINISH(0, SUM)
	RET

rows8:
	FLDPQ (R4), (F30, F31)
	FLDPQ (R2), (F24, F25)
	FLDPQ 32(R2), (F26, F27)
	GROUP(0)
	GROUP(1)
	NEXT(rows8)
	CBZ   R8, set8
	B     sum8

rows4:
	FLDPQ (R4), (F30, F31)
	FLDPQ (R2), (F24, F25)
	GROUP(0)
	NEXT(rows4)
	CBZ   R8, set4
	B     sum4

set12:
	FINISH(2, SET)

set8:
	FINISH(1, SET)

set4:
	FINISH(0, SET)
	RET

// The matrix-vector kernels walk down four columns from R2, which are R3 apart, with R6 to R9.

#define FOUR_COLUMNS \
	MOVD R2, R6;        \
	ADD  R3<<3, R6, R7; \
	ADD  R3<<3, R7, R8; \
	ADD  R3<<3, R8, R9; \
	ADD  R3<<3, R9, R2

#define FOUR_ROWS \
	FLDPQ.P 32(R6), (F16, F17); \
	FLDPQ.P 32(R7), (F18, F19); \
	FLDPQ.P 32(R8), (F20, F21); \
	FLDPQ.P 32(R9), (F22, F23)

#define COUNT(left, label) \
	SUBS $4, left; \
	BNE  label

#define ADD_COLUMN(j) V_MUL_ADD_LANE(2, 16+2*j, j/2, j&1); V_MUL_ADD_LANE(3, 17+2*j, j/2, j&1)

// func mulAddNEON(y *float64, m int, a *float64, stride int, x *float64, n int)
TEXT ·mulAddNEON(SB), NOSPLIT, $0-48
	MOVD a+16(FP), R2
	MOVD stride+24(FP), R3
	MOVD x+32(FP), R4
	MOVD n+40(FP), R5

columns:
	MOVD    y+0(FP), R0
	MOVD    m+8(FP), R1
	FLDPQ.P 32(R4), (F0, F1)
	FOUR_COLUMNS

rows:
	FOUR_ROWS
	FLDPQ   (R0), (F2, F3)
	ADD_COLUMN(0)
	ADD_COLUMN(1)
	ADD_COLUMN(2)
	ADD_COLUMN(3)
	FSTPQ.P (F2, F3), 32(R0)
	COUNT(R1, rows)
	COUNT(R5, columns)
	RET

#define DOT_COLUMN(j) V_MUL_ADD(j, 16+2*j, 24); V_MUL_ADD(4+j, 17+2*j, 25)

// func mulTransNEON(y *float64, n int, a *float64, stride int, x *float64, m int)
TEXT ·mulTransNEON(SB), NOSPLIT, $0-48
	MOVD y+0(FP), R0
	MOVD n+8(FP), R5
	MOVD a+16(FP), R2
	MOVD stride+24(FP), R3

columns:
	MOVD x+32(FP), R4
	MOVD m+40(FP), R1
	ZERO_GROUP(0)
	FOUR_COLUMNS

rows:
	FOUR_ROWS
	FLDPQ.P 32(R4), (F24, F25)
	DOT_COLUMN(0)
	DOT_COLUMN(1)
	DOT_COLUMN(2)
	DOT_COLUMN(3)
	COUNT(R1, rows)
	V_ADD_PAIRS(0, 0, 1)
	V_ADD_PAIRS(1, 2, 3)
	V_ADD_PAIRS(4, 4, 5)
	V_ADD_PAIRS(5, 6, 7)
	V_ADD(0, 0, 4)
	V_ADD(1, 1, 5)
	FSTPQ.P (F0, F1), 32(R0)
	COUNT(R5, columns)
	RET

// func scaleColumnsNEON(dst *float64, dstStride int, src *float64, srcStride, m int, factors *float64, n int)
TEXT ·scaleColumnsNEON(SB), NOSPLIT, $0-56
	MOVD dst+0(FP), R0
	MOVD dstStride+8(FP), R1
	MOVD src+16(FP), R2
	MOVD srcStride+24(FP), R3
	MOVD factors+40(FP), R4
	MOVD n+48(FP), R5

column:
	MOVD    m+32(FP), R6
	MOVD    R0, R7
	MOVD    R2, R8
	FMOVD.P 8(R4), F0

rows:
	FLDPQ.P 32(R8), (F2, F3)
	V_MUL_LANE(2, 2, 0, 0)
	V_MUL_LANE(3, 3, 0, 0)
	FSTPQ.P (F2, F3), 32(R7)
	COUNT(R6, rows)
	ADD     R1<<3, R0
	ADD     R3<<3, R2
	SUBS    $1, R5
	BNE     column
	RET

// The vector kernels have dst in R0, x in R1, y in R2, and in R3 the length, a positive multiple of 4.

#define LOAD_FOUR \
	FLDPQ.P 32(R1), (F4, F5); \
	FLDPQ.P 32(R2), (F6, F7)

// func dotNEON(x, y *float64, n int) float64
TEXT ·dotNEON(SB), NOSPLIT, $0-32
	MOVD x+0(FP), R1
	MOVD y+8(FP), R2
	MOVD n+16(FP), R3
	ZERO_GROUP(0)

	// Two pairs of sums take turns, so that neither waits for the other.
eight:
	LOAD_FOUR
	V_MUL_ADD(0, 4, 6)
	V_MUL_ADD(1, 5, 7)
	SUBS $4, R3
	BEQ  fold
	LOAD_FOUR
	V_MUL_ADD(2, 4, 6)
	V_MUL_ADD(3, 5, 7)
	COUNT(R3, eight)

fold:
	V_ADD(0, 0, 2)
	V_ADD(1, 1, 3)
	V_ADD(0, 0, 1)
	V_ADD_PAIRS(0, 0, 0)
	FMOVD F0, ret+24(FP)
	RET

// func combineNEON(dst *float64, a float64, x *float64, b float64, y *float64, n int)
TEXT ·combineNEON(SB), NOSPLIT, $0-48
	MOVD  dst+0(FP), R0
	FMOVD a+8(FP), F0
	MOVD  x+16(FP), R1
	FMOVD b+24(FP), F1
	MOVD  y+32(FP), R2
	MOVD  n+40(FP), R3

four:
	LOAD_FOUR
	V_MUL_LANE(2, 6, 1, 0)
	V_MUL_LANE(3, 7, 1, 0)
	V_MUL_ADD_LANE(2, 4, 0, 0)
	V_MUL_ADD_LANE(3, 5, 0, 0)
	FSTPQ.P (F2, F3), 32(R0)
	COUNT(R3, four)
	RET

// func timesNEON(dst, x, y *float64, n int)
TEXT ·timesNEON(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD x+8(FP), R1
	MOVD y+16(FP), R2
	MOVD n+24(FP), R3

four:
	LOAD_FOUR
	V_MUL(2, 4, 6)
	V_MUL(3, 5, 7)
	FSTPQ.P (F2, F3), 32(R0)
	COUNT(R3, four)
	RET

// func subtractTimesNEON(dst, x, y *float64, n int)
TEXT ·subtractTimesNEON(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD x+8(FP), R1
	MOVD y+16(FP), R2
	MOVD n+24(FP), R3

four:
	LOAD_FOUR
	FLDPQ   (R0), (F2, F3)
	V_MUL_SUB(2, 4, 6)
	V_MUL_SUB(3, 5, 7)
	FSTPQ.P (F2, F3), 32(R0)
	COUNT(R3, four)
	RET

// func prefetch(x []float64)
TEXT ·prefetch(SB), NOSPLIT, $0-24
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R1

line:
	PRFM (R0), PLDL1KEEP
	ADD  $64, R0
	SUBS $8, R1
	BGT  line
	RET
