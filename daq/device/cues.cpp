#include "daq/device/device.hpp"
#include "daq/recording/open_list.hpp"

namespace pftlab {
namespace {

constexpr auto kCommonCues = std::to_array<CueInfo>({
    {Cue::off_mouthpiece, "off_mouthpiece", "Please wait", false, Motion::wait},
    {Cue::breathe_normally, "breathe_normally", "Breathe normally"},
    {Cue::breathe_in_fully, "breathe_in_fully", "Breathe all the way in", false, Motion::fill},
    {Cue::breathe_in_fast, "breathe_in_fast", "Breathe in, fast and fully", false, Motion::fill},
    {Cue::breathe_out_fully, "breathe_out_fully", "Breathe all the way out", false, Motion::empty},
    {Cue::stroke_syringe, "stroke_syringe", ""},
    {Cue::load_bell, "load_bell", ""},
    {Cue::inject_air, "inject_air", ""},
    {Cue::apply_room_air, "apply_room_air", ""},
    {Cue::apply_test_gas, "apply_test_gas", ""},
    {Cue::apply_pressure, "apply_pressure", ""},
    {Cue::run_stopwatch, "run_stopwatch", ""},
    {Cue::empty_bell, "empty_bell", ""},
    {Cue::fill_bell, "fill_bell", ""},
    {Cue::add_oxygen, "add_oxygen", ""},
    {Cue::inject_test_gas, "inject_test_gas", ""},

});

auto& cue_list() {
  static OpenList<CueInfo, Cue, &CueInfo::cue> list(kCommonCues);
  return list;
}

}  // namespace

std::span<const CueInfo> common_cues() { return kCommonCues; }
Cue cue_named(std::string_view name) { return cue_list().named(name); }
void add_cue(const CueInfo& cue) { cue_list().add(cue); }

CueInfo info_of(Cue cue) {
  const CueInfo* known = cue_list().find(cue);
  return known == nullptr ? CueInfo{cue} : *known;
}

}  // namespace pftlab
