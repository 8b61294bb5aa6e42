// What every C function passes through, so that no null is followed and no exception escapes.
#pragma once

#include <edgetune/status.h>

#include <edgetune/error.hpp>

#include <string>
#include <string_view>

namespace edgetune::c {

struct CallbackFailed {
  edgetune_status status;
};

template <class T>
T& required(T* pointer, std::string_view name) {
  if (pointer == nullptr) throw InputError(std::string(name) + " is null");
  return *pointer;
}

inline std::string_view text_of(const char* text, std::string_view name) {
  return &required(text, name);
}

/// Runs the body, and turns what it throws into a status and a message.
template <class Body>
edgetune_status status_of(std::string& text, const Body& body) noexcept {
  const auto failed = [&](edgetune_status status, const char* message) noexcept {
    try {
      text = message;
    } catch (const std::bad_alloc&) {
      text.clear();
    }
    return status;
  };
  try {
    body();
    return EDGETUNE_OK;
  } catch (const InputError& error) {
    return failed(EDGETUNE_BAD_INPUT, error.what());
  } catch (const Infeasible& error) {
    return failed(EDGETUNE_INFEASIBLE, error.what());
  } catch (const CallbackFailed& error) {
    return failed(error.status, "the local step returned a failure");
  } catch (const Cancelled& error) {
    return failed(EDGETUNE_CANCELLED, error.what());
  } catch (const std::bad_alloc&) {
    return failed(EDGETUNE_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return failed(EDGETUNE_NUMERICAL_FAILURE, error.what());
  } catch (...) {
    return failed(EDGETUNE_CANCELLED, "a callback threw");
  }
}

}  // namespace edgetune::c
