#pragma once

#include <QtQml/qqmlregistration.h>
#include <QBuffer>
#include <memory>

class QAudioSink;

namespace pftlab {

/// Short tones. Without a sound card they are silent; the screen says the same.
class Sound : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")

 public:
  Sound();
  ~Sound() override;

  bool enabled = true;

  Q_INVOKABLE void chime() { play({880, 1320}, 0.12); }
  Q_INVOKABLE void tick() { play({1000}, 0.03); }
  /// `words` are for an alarm that the screen would not keep by itself.
  void alarm(const QString& words = {}) {
    if (!play({960, 720, 960, 720}, 0.18) && !words.isEmpty()) emit unheard(words);
  }

 signals:
  void unheard(const QString& words);

 private:
  /// False if there is nothing to play it on.
  bool play(const std::vector<double>& notes_Hz, double each_s);

  QBuffer samples_;
  std::unique_ptr<QAudioSink> card_;  ///< Opened for the first tone.
};

}  // namespace pftlab
