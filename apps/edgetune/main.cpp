#include "commands.hpp"
#include "interrupt.hpp"
#include "invocation.hpp"

#if defined(__GLIBC__)
#include <malloc.h>
#endif

namespace {

/// A job makes and drops many large vectors. Keeping their memory spares it the page faults.
void keep_freed_memory() {
#if defined(__GLIBC__)
  constexpr int largest_kept = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, largest_kept);
  mallopt(M_TRIM_THRESHOLD, 8 * largest_kept);
#endif
}

}  // namespace

int main(int argc, char** argv) {
  using namespace edgetune::app;
  keep_freed_memory();
  handle_signals();
  return with_exit_status([&] {
    const auto arguments = parse_arguments(argc, argv);
    if (!arguments) return exit_status::done;
    Invocation invocation(*arguments);
    return arguments->command(invocation);
  });
}
