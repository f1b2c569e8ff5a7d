#include "apps/gui/core/sound.hpp"

#include <QAudioSink>
#include <QMediaDevices>
#include <cmath>
#include <numbers>

namespace pftlab {
namespace {

constexpr int kRate_Hz = 44100;

std::vector<std::int16_t> samples_of(const std::vector<double>& notes_Hz, double each_s) {
  std::vector<std::int16_t> samples;
  const auto count = static_cast<int>(each_s * kRate_Hz);
  for (const double note_Hz : notes_Hz) {
    for (int i = 0; i < count; ++i) {
      const double swell = std::sin(std::numbers::pi * i / count);
      const double wave = std::sin(2 * std::numbers::pi * note_Hz * i / kRate_Hz);
      samples.push_back(static_cast<std::int16_t>(12000 * swell * wave));
    }
  }
  return samples;
}

}  // namespace

Sound::Sound() = default;
Sound::~Sound() = default;

bool Sound::play(const std::vector<double>& notes_Hz, double each_s) {
  if (!enabled) return false;
  if (!card_) {
    const QAudioDevice device = QMediaDevices::defaultAudioOutput();
    if (device.isNull()) return false;
    QAudioFormat format;
    format.setSampleRate(kRate_Hz);
    format.setChannelCount(1);
    format.setSampleFormat(QAudioFormat::Int16);
    card_ = std::make_unique<QAudioSink>(device, format);
  }
  // A beat never cuts an alarm short.
  if (card_->state() == QAudio::ActiveState && notes_Hz.size() == 1) return true;
  card_->stop();
  const std::vector<std::int16_t> samples = samples_of(notes_Hz, each_s);
  samples_.close();
  samples_.setData(reinterpret_cast<const char*>(samples.data()),
                   static_cast<int>(2 * samples.size()));
  samples_.open(QIODevice::ReadOnly);
  card_->start(&samples_);
  return card_->error() == QAudio::NoError;
}

}  // namespace pftlab
