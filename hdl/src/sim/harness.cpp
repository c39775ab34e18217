// The C interface of a Verilated block. verilated.rs fills in the two lists of ports.
#include "Vwrapper.h"

namespace {
struct Context : VerilatedContext {
    Context() { threads(1); }
};

struct Instance {
    Context context;
    Vwrapper top{&context};
};
}  // namespace

#define EXPORT extern "C" __attribute__((visibility("default")))

EXPORT Instance* hasy_create() { return new Instance; }

EXPORT void hasy_destroy(Instance* instance) {
    // The destructor uses the thread's current context, which may be another instance's.
    Verilated::threadContextp(&instance->context);
    delete instance;
}

EXPORT void hasy_clock(Instance* instance, const uint64_t* inputs, uint64_t* outputs) {
    Vwrapper& top = instance->top;
    SET_INPUTS
    top.clock = 0;
    top.eval();
    top.clock = 1;
    top.eval();
    GET_OUTPUTS
}
