#pragma once

#include <memory>
#include <stdexcept>
#include <string>

#include "models/words/phrase.hpp"

namespace pftlab {

/// Something that could not be done, and why. Commands exit with status 1.
class Failure : public std::runtime_error {
 public:
  explicit Failure(const Phrase& cause)
      : std::runtime_error(cause.text()), words_(std::make_shared<Phrase>(cause)) {}

  const Phrase& words() const { return *words_; }

 private:
  std::shared_ptr<const Phrase> words_;
};

/// Something that the user can mend: a bad file, key or option. Commands exit with status 2.
class InputError : public Failure {
 public:
  using Failure::Failure;
  /// `line` is 0 for a fault of the whole file.
  InputError(const std::string& source, std::size_t line, const Phrase& cause)
      : Failure(phrase("{}{}", phrase("{}: ", source).as_aside(),
                       line > 0 ? phrase("line {}: {}", line, cause) : cause)),
        cause_(std::make_shared<Phrase>(cause)) {}

  /// Without its file and line.
  const Phrase& cause() const { return cause_ ? *cause_ : words(); }

 private:
  std::shared_ptr<const Phrase> cause_;
};

/// A library's own words are passed on as they are.
inline Phrase words_of(const std::exception& problem) {
  const auto* ours = dynamic_cast<const Failure*>(&problem);
  return ours != nullptr ? ours->words() : Phrase::verbatim(problem.what());
}

}  // namespace pftlab
