#pragma once

#include "daq/virtual/bench.hpp"
#include "daq/virtual/breather.hpp"
#include "daq/virtual/circuit.hpp"
#include "daq/virtual/instrument.hpp"
#include "daq/virtual/lungs.hpp"
#include "daq/virtual/rigs.hpp"
#include "daq/virtual/sensors.hpp"
#include "daq/virtual/technician.hpp"

namespace pftlab::virtual_lab {

/// A patient and a lab's instruments, simulated from physics. The same seed gives the same samples.
class VirtualLab : public Device {
 public:
  struct Options {
    unsigned seed = 1;
    double rate_Hz = 200;
    bool real_time = false;  ///< Keeps time as a board does; otherwise time passes as it is read.
    RigPlan rig;
  };

  explicit VirtualLab(Options options);

  /// Nothing leaves the lab empty, for an engineer.
  void seat(const std::optional<Physiology>& patient);
  /// The patient who was seated.
  Breather& patient() { return patient_.value().breather; }
  Faults& faults() { return faults_; }
  /// Lets time go by in which nothing runs.
  void pass(double seconds) { time_s_ += seconds; }
  Outputs outputs() const { return outputs_; }

  /// Where the bell would stand with the patient at their true FRC.
  double resting_bell_L() const;
  /// What perfect tests of a patient would give, on every instrument.
  static Values truth(const Physiology& patient);

  const DeviceInfo& info() const override { return info_; }
  void start() override;
  void stop() override { beat_s_.reset(); }
  void read(std::vector<Scan>& scans) override;
  void write(Outputs outputs) override;
  double now_s() const override { return options_.real_time ? Device::now_s() : time_s_; }
  void prompt(Prompt prompt) override { prompt_ = prompt; }
  std::optional<double> reference_reading(std::string_view key) override;

 private:
  struct Patient {
    Breather breather;
    Lungs lungs;
    Gas mouthpiece;
  };

  Scene scene(double step_s);
  Scan step(double step_s);
  /// Returns the flow at the sensor's screen.
  double breathe(double step_s);

  void step_circuit(double step_s);

  Options options_;
  DeviceInfo info_;
  Room room_;
  Faults faults_;
  Circuit circuit_;
  Bench bench_;
  Technician technician_;
  Sensors sensors_;
  std::optional<Patient> patient_;
  unsigned patients_seated_ = 0;

  Outputs outputs_;
  Prompt prompt_;
  bool on_circuit_ = false;
  double switched_in_L_ = 0;
  double level_shift_L_ = 0;      ///< As it would be read from the paper.
  std::optional<double> beat_s_;  ///< When the watchdog last saw the heartbeat line change.
  double time_s_ = 0;

  double wall_offset_s_ = 0;
  double head_celsius_;

  DayErrors day_;
  std::vector<std::shared_ptr<Instrument>> instruments_;
};

}  // namespace pftlab::virtual_lab
