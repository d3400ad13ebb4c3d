/// @file
/// Exceptions. Every other bad argument is a `std::invalid_argument` that names it.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace caltol {

/// The sample has fewer values than the method needs for this request.
class SampleTooSmallError : public std::invalid_argument {
 public:
  SampleTooSmallError(const std::string& message, std::size_t required)
      : std::invalid_argument(message), required_(required) {}

  /// The smallest sample size that has an answer.
  [[nodiscard]] std::size_t required() const noexcept { return required_; }

 private:
  std::size_t required_;
};

/// No learning rate gives the requested confidence on this sample.
class CalibrationError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// `Controls::cancel` returned true.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("the call was cancelled") {}
};

}  // namespace caltol
