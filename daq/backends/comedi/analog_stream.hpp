#pragma once

#include <memory>

#include "daq/backends/comedi/board.hpp"

namespace pftlab {

struct AgreedCommand;

/// A streaming command on one board's analog inputs. Time is the scan's number times `period_s`.
class AnalogStream {
 public:
  /// Negotiates the command, and starts it.
  AnalogStream(const BoardWiring& board, std::vector<InputWiring> inputs, double wanted_period_s);
  ~AnalogStream();
  AnalogStream(const AnalogStream&) = delete;
  AnalogStream& operator=(const AnalogStream&) = delete;

  double period_s() const;
  /// How long after the scan's start a multiplexed board converts this input.
  double skew_s(Input input) const;
  const std::vector<InputWiring>& inputs() const { return inputs_; }

  /// Appends whole scans with this board's inputs filled in.
  void read(std::vector<Scan>& scans, int wait_ms);

 private:
  struct Scale {
    comedi_polynomial_t to_volts;
    lsampl_t highest_code;
    std::size_t place;  ///< In a scan.
  };

  void find_scales();
  void decode(std::vector<Scan>& scans);

  Board board_;
  std::vector<InputWiring> inputs_;
  unsigned subdevice_ = 0;
  std::unique_ptr<AgreedCommand> agreed_;
  std::vector<Scale> scales_;
  std::size_t sample_bytes_ = sizeof(sampl_t);
  std::string bytes_;  ///< A read may end in the middle of a scan.
};

}  // namespace pftlab
