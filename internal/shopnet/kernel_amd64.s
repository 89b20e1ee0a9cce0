//go:build !purego

#include "textflag.h"

// Both loops end on the last four values, which may overlap those before:
// taking a minimum twice does no harm.

// func minOfSumsVector(target, a, b []float64)
TEXT ·minOfSumsVector(SB), NOSPLIT, $0-72
	MOVQ target_base+0(FP), DI
	MOVQ target_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	SUBQ $4, CX
	XORQ AX, AX

loop:
	VMOVUPD (SI)(AX*8), Y0
	VADDPD  (DX)(AX*8), Y0, Y0
	VMINPD  (DI)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     loop
	VMOVUPD (SI)(CX*8), Y0
	VADDPD  (DX)(CX*8), Y0, Y0
	VMINPD  (DI)(CX*8), Y0, Y0
	VMOVUPD Y0, (DI)(CX*8)
	VZEROUPPER
	RET

// func minOfShiftedVector(target, a []float64, shift float64)
TEXT ·minOfShiftedVector(SB), NOSPLIT, $0-56
	MOVQ         target_base+0(FP), DI
	MOVQ         target_len+8(FP), CX
	MOVQ         a_base+24(FP), SI
	VBROADCASTSD shift+48(FP), Y1
	SUBQ         $4, CX
	XORQ         AX, AX

loop:
	VADDPD  (SI)(AX*8), Y1, Y0
	VMINPD  (DI)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     loop
	VADDPD  (SI)(CX*8), Y1, Y0
	VMINPD  (DI)(CX*8), Y0, Y0
	VMOVUPD Y0, (DI)(CX*8)
	VZEROUPPER
	RET

// func labelNodesVector(back, price []float64, start, first, next []int32, from, to int)
// Each round reads four arcs, and repeats the node's last arc where fewer are left,
// so that the only branch that depends on the data is taken once for four arcs.
TEXT ·labelNodesVector(SB), NOSPLIT, $0-136
	MOVQ back_base+0(FP), DI
	MOVQ price_base+24(FP), R8
	MOVQ start_base+48(FP), R9
	MOVQ first_base+72(FP), R10
	MOVQ next_base+96(FP), SI
	MOVQ from+120(FP), BX
	MOVQ $0x7ff0000000000000, AX
	VMOVQ AX, X4

node:
	MOVL    (R10)(BX*4), AX
	MOVL    4(R10)(BX*4), CX
	VMOVAPD X4, X0
	VMOVAPD X4, X1
	DECQ    CX
	CMPQ    AX, CX
	JGT     done

arcs:
	LEAQ    1(AX), R11
	LEAQ    2(AX), R12
	LEAQ    3(AX), R13
	CMPQ    R11, CX
	CMOVQGT CX, R11
	CMPQ    R12, CX
	CMOVQGT CX, R12
	CMPQ    R13, CX
	CMOVQGT CX, R13
	MOVL    (SI)(AX*4), DX
	MOVL    (SI)(R11*4), R11
	MOVL    (SI)(R12*4), R12
	MOVL    (SI)(R13*4), R13
	VMINSD  (DI)(DX*8), X0, X0
	VMINSD  (DI)(R11*8), X1, X1
	VMINSD  (DI)(R12*8), X0, X0
	VMINSD  (DI)(R13*8), X1, X1
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLE     arcs

done:
	MOVL   (R9)(BX*4), DX
	VMINSD X1, X0, X0
	VADDSD (R8)(DX*8), X0, X0
	VMOVSD X0, (DI)(BX*8)
	INCQ   BX
	CMPQ   BX, to+128(FP)
	JLT    node
	RET

// The targets stay in registers while all shifts pass: 16 at a time, and then 4.

// func minOfShiftsVector(target, rows []float64, shifts []shift)
TEXT ·minOfShiftsVector(SB), NOSPLIT, $0-72
	MOVQ target_base+0(FP), DI
	MOVQ target_len+8(FP), CX
	MOVQ rows_base+24(FP), SI
	MOVQ shifts_base+48(FP), R8
	MOVQ shifts_len+56(FP), R9
	SHLQ $4, R9
	ADDQ R8, R9

wide:
	CMPQ CX, $16
	JLT  narrow
	VMOVUPD 0(DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVUPD 64(DI), Y2
	VMOVUPD 96(DI), Y3
	MOVQ R8, BX

wideshift:
	MOVQ (BX), AX
	VBROADCASTSD 8(BX), Y8
	VADDPD 0(SI)(AX*8), Y8, Y9
	VMINPD Y9, Y0, Y0
	VADDPD 32(SI)(AX*8), Y8, Y9
	VMINPD Y9, Y1, Y1
	VADDPD 64(SI)(AX*8), Y8, Y9
	VMINPD Y9, Y2, Y2
	VADDPD 96(SI)(AX*8), Y8, Y9
	VMINPD Y9, Y3, Y3
	ADDQ $16, BX
	CMPQ BX, R9
	JLT  wideshift
	VMOVUPD Y0, 0(DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	ADDQ $128, DI
	ADDQ $128, SI
	SUBQ $16, CX
	JMP  wide

narrow:
	CMPQ CX, $4
	JLT  rest
	VMOVUPD 0(DI), Y0
	MOVQ R8, BX

narrowshift:
	MOVQ (BX), AX
	VBROADCASTSD 8(BX), Y8
	VADDPD 0(SI)(AX*8), Y8, Y9
	VMINPD Y9, Y0, Y0
	ADDQ $16, BX
	CMPQ BX, R9
	JLT  narrowshift
	VMOVUPD Y0, 0(DI)
	ADDQ $32, DI
	ADDQ $32, SI
	SUBQ $4, CX
	JMP  narrow

rest:
	TESTQ CX, CX
	JEQ   done
	LEAQ  -32(DI)(CX*8), DI
	LEAQ  -32(SI)(CX*8), SI
	MOVQ  $4, CX
	JMP   narrow

done:
	VZEROUPPER
	RET
