#include "ptx.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 4096, NAME = 48, SHARED = 48 * 1024 };

/* Integers of 32 bits are kept sign-extended, so that most instructions need only one form. */
typedef union { int64_t i; uint64_t u; double f; } Value;

/* Each instruction: its spellings, and what it does to d, given a, b and c. */
#define INSTRUCTIONS(X) \
  X(MOV, "mov.b32 mov.b64 mov.f64 mov.pred cvt.s64.s32 cvt.s32.s64 cvt.u32.u64", D = A) \
  X(ADD, "add.s32 add.s64 add.u64", D.u = A.u + B.u) \
  X(SUB, "sub.s32 sub.s64", D.u = A.u - B.u) \
  X(MUL, "mul.lo.s32 mul.lo.s64", D.u = A.u * B.u) \
  X(WIDE, "mul.wide.u32", D.u = (uint64_t)(uint32_t)A.u * (uint32_t)B.u) \
  X(MAD, "mad.lo.u64", D.u = A.u * B.u + C.u) \
  X(DIV, "div.s32 div.s64", D.i = A.i / B.i) \
  X(REM, "rem.s32", D.i = A.i % B.i) \
  X(MIN, "min.s32 min.s64", D.i = A.i < B.i ? A.i : B.i) \
  X(MAX, "max.s32 max.s64", D.i = A.i > B.i ? A.i : B.i) \
  X(AND, "and.b32 and.b64 and.pred", D.u = A.u & B.u) \
  X(OR, "or.pred", D.u = A.u | B.u) \
  X(NOT, "not.pred", D.u = !A.u) \
  X(XOR, "xor.b64", D.u = A.u ^ B.u) \
  X(SHL, "shl.b32 shl.b64", D.u = A.u << B.u) \
  X(SAR, "shr.s32 shr.s64", D.i = A.i >> B.u) \
  X(SHR, "shr.u64", D.u = A.u >> B.u) \
  X(SELECT, "selp.b32 selp.b64", D = C.u ? A : B) \
  X(EQ, "setp.eq.s32 setp.eq.s64", D.u = A.i == B.i) \
  X(NE, "setp.ne.s32 setp.ne.u32 setp.ne.s64 setp.ne.u64", D.u = A.i != B.i) \
  X(LT, "setp.lt.s32 setp.lt.s64", D.u = A.i < B.i) \
  X(LE, "setp.le.s32 setp.le.s64", D.u = A.i <= B.i) \
  X(GT, "setp.gt.s32 setp.gt.s64", D.u = A.i > B.i) \
  X(GE, "setp.ge.s32 setp.ge.s64", D.u = A.i >= B.i) \
  X(FEQ, "setp.eq.f64", D.u = A.f == B.f) \
  X(FLT, "setp.lt.f64", D.u = A.f < B.f) \
  X(FLE, "setp.le.f64", D.u = A.f <= B.f) \
  X(FGT, "setp.gt.f64", D.u = A.f > B.f) \
  X(FGE, "setp.ge.f64", D.u = A.f >= B.f) \
  X(FLTU, "setp.ltu.f64", D.u = !(A.f >= B.f)) \
  X(FLEU, "setp.leu.f64", D.u = !(A.f > B.f)) \
  X(FGTU, "setp.gtu.f64", D.u = !(A.f <= B.f)) \
  X(FGEU, "setp.geu.f64", D.u = !(A.f < B.f)) \
  X(ISNAN, "testp.notanumber.f64", D.u = A.f != A.f) \
  X(FADD, "add.f64", D.f = A.f + B.f) \
  X(FSUB, "sub.f64", D.f = A.f - B.f) \
  X(FMUL, "mul.f64", D.f = A.f * B.f) \
  X(FDIV, "div.rn.f64", D.f = A.f / B.f) \
  X(FMA, "fma.rn.f64", D.f = fma(A.f, B.f, C.f)) \
  X(NEG, "neg.f64", D.f = -A.f) \
  X(RCP, "rcp.rn.f64", D.f = 1 / A.f) \
  X(SQRT, "sqrt.rn.f64", D.f = sqrt(A.f)) \
  X(RINT, "cvt.rni.f64.f64", D.f = rint(A.f)) \
  X(TO_DOUBLE, "cvt.rn.f64.s32 cvt.rn.f64.s64", D.f = (double)A.i) \
  X(TO_INTEGER, "cvt.rzi.s32.f64 cvt.rzi.s64.f64", D.i = (int64_t)A.f) \
  X(ARGUMENT, "ld.param.b64 ld.param.f64", memcpy(&D, arguments + A.u, 8)) \
  X(LOAD, "ld.f64", D = *global(A)) \
  X(STORE, "st.f64", *global(D) = A) \
  X(LOAD_SHARED, "ld.shared.f64", D = *local(kernel, shared, A)) \
  X(STORE_SHARED, "st.shared.f64", *local(kernel, shared, D) = A) \
  X(BRANCH, "bra bra.uni", at = (int)D.i) \
  X(BARRIER, "bar.sync", return at) \
  X(RETURN, "ret", return -1)

#define AS_NAME(name, spellings, action) name,
#define AS_SPELLINGS(name, spellings, action) " " spellings " ",
#define AS_CASE(name, spellings, action) case name: action; break;
enum { INSTRUCTIONS(AS_NAME) KNOWN };
static const char *const SPELLINGS[] = { INSTRUCTIONS(AS_SPELLINGS) };

typedef struct { int code, operands[4], guard, skip_if, narrow; } Instruction;

/* Registers, constants, labels and shared arrays are all named slots, with an initial value. */
struct Kernel {
  Instruction program[MOST];
  char names[MOST][NAME];
  Value initial[MOST];
  int length, slots;
  size_t argument_size, shared_size;
};

enum { THREAD, GROUP_X, GROUP_Y, GROUP_Z, GROUPS_X, ALWAYS };

static int slot(Kernel *kernel, const char *name) {
  for (int i = 0; i < kernel->slots; i++) {
    if (!strcmp(kernel->names[i], name)) return i;
  }
  if (kernel->slots == MOST || (name[0] == '%' && strchr(name, '.') && kernel->slots > ALWAYS)) {
    fail("cannot make a register of", name);
  }
  Value *value = &kernel->initial[kernel->slots];
  if (!strncmp(name, "0d", 2)) value->u = strtoull(name + 2, NULL, 16);
  else if (!strncmp(name, "_kernel", 7)) value->i = strchr(name, '+') ? atoi(strchr(name, '+')) : 0;
  else if (name[0] == '%') value->i = -1;
  else value->u = strtoull(name, NULL, 0);
  snprintf(kernel->names[kernel->slots], NAME, "%s", name);
  return kernel->slots++;
}

static void decode(Kernel *kernel, char *line) {
  static const char *const GAPS = " \t\r,;[]";
  char *rest, *word = strtok_r(line, GAPS, &rest), padded[NAME];
  if (kernel->length == MOST) fail("too many instructions at", word);
  Instruction *step = &kernel->program[kernel->length++];
  step->guard = ALWAYS;
  if (word[0] == '@') {
    step->skip_if = word[1] == '!';
    step->guard = slot(kernel, word + 1 + step->skip_if);
    word = strtok_r(NULL, GAPS, &rest);
  }
  snprintf(padded, NAME, " %s ", word);
  while (!strstr(SPELLINGS[step->code], padded)) {
    if (++step->code == KNOWN) fail("unknown instruction", word);
  }
  for (int i = 0; i < 4 && (word = strtok_r(NULL, GAPS, &rest)); i++) {
    step->operands[i] = slot(kernel, word);
    step->narrow |= i == 0 && word[0] == '%' && word[1] == 'r' && word[2] != 'd';
  }
}

Kernel *ptx_load(const char *text) {
  Kernel *kernel = calloc(1, sizeof *kernel);
  static const char *const FIRST[] = { "%tid.x", "%ctaid.x", "%ctaid.y", "%ctaid.z", "%nctaid.x", "1" };
  for (int i = 0; i <= ALWAYS; i++) slot(kernel, FIRST[i]);
  char *copy = strdup(strstr(text, ".entry")), *rest, name[NAME];
  for (char *line = strtok_r(copy, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
    size_t size;
    line += strspn(line, " \t");
    if (*line == '}') break;
    if (sscanf(line, ".param .align 8 .b8 %47[^[][%zu]", name, &size) == 2) {
      kernel->argument_size = size;
    } else if (sscanf(line, ".shared .align 8 .b8 %47[^[][%zu]", name, &size) == 2) {
      kernel->initial[slot(kernel, name)].u = kernel->shared_size;
      if ((kernel->shared_size += size) > SHARED) fail("too much shared memory at", name);
    } else if (*line == 'L' && sscanf(line, "%47[^:]", name) == 1) {
      kernel->initial[slot(kernel, name)].i = kernel->length;
    } else if (*line == '@' || (*line >= 'a' && *line <= 'z')) {
      decode(kernel, line);
    }
  }
  free(copy);
  return kernel;
}

size_t ptx_argument_size(const Kernel *kernel) { return kernel->argument_size; }

static Value *global(Value address) {
  if (address.u % 8 || !is_device_memory((void *)address.u, 8)) fail("a kernel strayed from", "device memory");
  return (Value *)address.u;
}

static Value *local(const Kernel *kernel, Value *shared, Value address) {
  if (address.u % 8 || address.u >= kernel->shared_size) fail("a kernel strayed from", "shared memory");
  return shared + address.u / 8;
}

/* Runs a thread to its next barrier, and gives the place after it; or to its end, and gives -1. */
static int resume(const Kernel *kernel, int at, Value *registers, Value *shared, const char *arguments) {
#define D registers[step->operands[0]]
#define A registers[step->operands[1]]
#define B registers[step->operands[2]]
#define C registers[step->operands[3]]
  for (;;) {
    const Instruction *step = &kernel->program[at++];
    if (registers[step->guard].i == step->skip_if) continue;
    switch (step->code) { INSTRUCTIONS(AS_CASE) }
    if (step->narrow) D.i = (int32_t)D.i;
  }
}

void ptx_run(const Kernel *kernel, const int grid[3], int threads, const char *arguments) {
  Value shared[SHARED / 8], *all = malloc(sizeof(Value) * threads * kernel->slots);
  for (int64_t group = 0; group < (int64_t)grid[0] * grid[1] * grid[2]; group++) {
    memset(shared, 0xFF, kernel->shared_size);
    for (int at = 0, next = 0; at >= 0; at = next) {
      for (int thread = 0; thread < threads; thread++) {
        Value *registers = all + thread * kernel->slots;
        if (at == 0) {
          memcpy(registers, kernel->initial, sizeof(Value) * kernel->slots);
          registers[THREAD].i = thread;
          registers[GROUP_X].i = group % grid[0];
          registers[GROUP_Y].i = group / grid[0] % grid[1];
          registers[GROUP_Z].i = group / grid[0] / grid[1];
          registers[GROUPS_X].i = grid[0];
        }
        int stop = resume(kernel, at, registers, shared, arguments);
        if (thread > 0 && stop != next) fail("threads parted at", "a barrier");
        next = stop;
      }
    }
  }
  free(all);
}
