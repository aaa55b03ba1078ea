#pragma once

#include <stdexcept>

namespace pampero {

/// The call, the configuration or an input is wrong, and trying again will not help. The text
/// names the place, the cause and the cure. A command exits with 2; a service dead-letters.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A server or a disk is out of reach for now. A command exits with 1; a service tries again.
class Unavailable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Asserts a contract between parts of Pampero, in every build type. A failure is a bug.
inline void require(bool holds, const char* contract) {
  if (!holds) throw std::logic_error(contract);
}

}  // namespace pampero
