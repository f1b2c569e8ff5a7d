#pragma once

#include <deque>

#include "daq/device/corrections.hpp"
#include "daq/recording/recording.hpp"
#include "models/instruments/gains.hpp"
#include "models/signal/values.hpp"
#include "models/words/errors.hpp"
#include "modules/api/breath_watch.hpp"
#include "modules/api/context.hpp"

namespace pftlab {

/// The name, among the gains' settings, of a condition that has no sensor.
std::string typed_setting(Input input);

/// What a procedure or a controller knows as a test runs. Time is the count of samples.
class Live {
 public:
  Live(DeviceInfo device_info, Gains gains_in_force, StudyContext study);

  void add(const Scan& scan);
  void begin_step();

  const DeviceInfo device;
  const Gains gains;
  const StudyContext context;

  const Corrections corrections;  ///< Every scan has passed them already.

  Scan taken;  ///< With flow in volts.
  Scan now;    ///< With flow in L/s, and the mouth's pressure calibrated.
  double time_s = 0;
  double step_s = 0;  ///< Since this step began.
  /// From the flow, or from the bell where the patient breathes on it; rises with expiration.
  double volume_L = 0;
  double step_start_L = 0;
  Range step_extremes_L;
  BreathWatch breaths;

  Recording recording;  ///< So far. A procedure adds its keys here.
  Values readouts;      ///< For the screen.
  Phrase warning;
  double oxygen_L = 0;         ///< Supplied to the patient so far.
  double absorber_used_L = 0;  ///< CO2 that it has taken, earlier tests included.
  bool circuit_ready = false;  ///< The controller has done what this step asks.
  bool operator_went_on = false;
  Values tallies;      ///< How often each has been pressed.
  Facts closing_keys;  ///< They join the recording as it ends, so they may change until then.
  Phrase failure;      ///< Ends the procedure, with this reason.
  Phrase spoilt;       ///< Why the trial will be rejected. The operator is offered a stop.
  Phrase danger;       ///< The outputs or the readings are out of reach.
  PerInput<std::optional<double>> entered{};  ///< The latest reading by eye.

  // Over the last `span_s`, 120 s at most. The mean of a typed value is that value.
  double mean(Input input, double span_s, double ago_s = 0) const;
  double spread(Input input, double span_s) const;
  double volume_change_L(double span_s) const;

  /// Takes the last `span_s` as no flow.
  void zero_flow(double span_s);
  /// Whether no one has breathed on the sensor for `span_s`.
  bool flow_is_still(double span_s) const;

 private:
  struct Average {
    PerInput<double> values{};
    double raw_flow = 0;
    double volume_L = 0;
  };
  std::size_t count(double span_s) const;

  FlowCurve flow_curve_;
  double bell_flow_L_s_ = 0;
  std::deque<Average> history_;  ///< Means of 20 ms or so.
  Average sum_;
  std::size_t summed_ = 0;
  std::size_t per_moment_;
};

}  // namespace pftlab
