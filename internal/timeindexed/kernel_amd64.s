//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// shifts moves bit i of a mask into the sign of lane i.
DATA shifts<>+0(SB)/4, $31
DATA shifts<>+4(SB)/4, $30
DATA shifts<>+8(SB)/4, $29
DATA shifts<>+12(SB)/4, $28
DATA shifts<>+16(SB)/4, $27
DATA shifts<>+20(SB)/4, $26
DATA shifts<>+24(SB)/4, $25
DATA shifts<>+28(SB)/4, $24
DATA shifts<>+32(SB)/4, $23
DATA shifts<>+36(SB)/4, $22
DATA shifts<>+40(SB)/4, $21
DATA shifts<>+44(SB)/4, $20
DATA shifts<>+48(SB)/4, $19
DATA shifts<>+52(SB)/4, $18
DATA shifts<>+56(SB)/4, $17
DATA shifts<>+60(SB)/4, $16
DATA shifts<>+64(SB)/4, $15
DATA shifts<>+68(SB)/4, $14
DATA shifts<>+72(SB)/4, $13
DATA shifts<>+76(SB)/4, $12
DATA shifts<>+80(SB)/4, $11
DATA shifts<>+84(SB)/4, $10
DATA shifts<>+88(SB)/4, $9
DATA shifts<>+92(SB)/4, $8
DATA shifts<>+96(SB)/4, $7
DATA shifts<>+100(SB)/4, $6
DATA shifts<>+104(SB)/4, $5
DATA shifts<>+108(SB)/4, $4
DATA shifts<>+112(SB)/4, $3
DATA shifts<>+116(SB)/4, $2
DATA shifts<>+120(SB)/4, $1
DATA shifts<>+124(SB)/4, $0
GLOBL shifts<>(SB), RODATA|NOPTR, $128

// func labelRecordsAVX2(records *record, count int, labels, change *float32)
TEXT ·labelRecordsAVX2(SB), NOSPLIT, $0-32
	MOVQ    records+0(FP), SI
	MOVQ    count+8(FP), CX
	MOVQ    labels+16(FP), DI
	MOVQ    change+24(FP), R8
	VMOVDQU shifts<>+0(SB), Y8
	VMOVDQU shifts<>+32(SB), Y9
	VMOVDQU shifts<>+64(SB), Y10
	VMOVDQU shifts<>+96(SB), Y11

	// Y12 is +Inf in every lane.
	VPCMPEQD Y12, Y12, Y12
	VPSRLD   $24, Y12, Y12
	VPSLLD   $23, Y12, Y12

next:
	// The labels under the mask, and +Inf elsewhere.
	VPBROADCASTD record_mask(SI), Y0
	MOVL         record_base(SI), AX
	VPSLLVD      Y8, Y0, Y1
	VPSLLVD      Y9, Y0, Y2
	VPSLLVD      Y10, Y0, Y3
	VPSLLVD      Y11, Y0, Y4
	VBLENDVPS    Y1, (DI)(AX*4), Y12, Y1
	VBLENDVPS    Y2, 32(DI)(AX*4), Y12, Y2
	VBLENDVPS    Y3, 64(DI)(AX*4), Y12, Y3
	VBLENDVPS    Y4, 96(DI)(AX*4), Y12, Y4

	// Their minimum.
	VMINPS       Y2, Y1, Y1
	VMINPS       Y4, Y3, Y3
	VMINPS       Y3, Y1, Y1
	VEXTRACTF128 $1, Y1, X2
	VMINPS       X2, X1, X1
	VMOVHLPS     X1, X1, X2
	VMINPS       X2, X1, X1
	VMOVSHDUP    X1, X2
	VMINSS       X2, X1, X1

	// The extra successor, then the node's own cost.
	MOVL   record_extra(SI), BX
	MOVL   record_job(SI), DX
	MOVL   record_target(SI), AX
	VMOVSS (DI)(BX*4), X3
	VADDSS record_offset(SI), X3, X3
	VMOVSS record_cost(SI), X4
	VSUBSS (R8)(DX*4), X4, X4
	VMINSS X3, X1, X1
	VADDSS X4, X1, X1
	VMOVSS X1, (DI)(AX*4)

	ADDQ $record__size, SI
	DECQ CX
	JNZ  next
	VZEROUPPER
	RET
