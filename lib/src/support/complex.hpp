// The standard product and quotient of complex numbers stop to rescue infinities, which keeps a
// loop from being vectorized. Inside this namespace the plain formulas take their place.
#pragma once

#include <complex>

namespace edgetune::detail {

using Complex = std::complex<double>;

inline Complex operator*(const Complex& a, const Complex& b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

inline double reciprocal(double x) {
  return 1 / x;
}

inline Complex reciprocal(const Complex& z) {
  return std::conj(z) * (1 / (z.real() * z.real() + z.imag() * z.imag()));
}

}  // namespace edgetune::detail
