#pragma once

#include <QTimer>
#include "apps/gui/administrator/preferences.hpp"
#include "apps/gui/core/rows.hpp"
#include "apps/services/station/board_watch.hpp"
#include "daq/device/wiring_edit.hpp"

namespace pftlab {

/// Finds a board, shows its channels live, and puts it in the wiring.
class DeviceFinder : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")

  /// What is plugged in, and then a line for each kind whose path can be typed.
  Q_PROPERTY(QStringList found READ found NOTIFY changed)
  Q_PROPERTY(int chosen READ chosen WRITE choose NOTIFY changed)
  Q_PROPERTY(QString path MEMBER path_ NOTIFY changed)
  Q_PROPERTY(QStringList models MEMBER models_ NOTIFY changed)
  Q_PROPERTY(int model MEMBER model_ NOTIFY changed)
  /// channel, unit, isOutput, carried, gain
  Q_PROPERTY(pftlab::Rows* channels READ channels CONSTANT)
  /// The first of each is for a channel that is not used.
  Q_PROPERTY(QStringList inputs READ inputs CONSTANT)
  Q_PROPERTY(QStringList outputs READ outputs CONSTANT)
  Q_PROPERTY(QStringList readings MEMBER readings_ NOTIFY sampled)
  Q_PROPERTY(QString state MEMBER state_ NOTIFY sampled)
  Q_PROPERTY(QString problem MEMBER problem_ NOTIFY changed)

 public:
  DeviceFinder(Backstage& backstage, Preferences& preferences);

  Q_INVOKABLE void search();
  Q_INVOKABLE void watch();
  Q_INVOKABLE void stop();
  /// `carried` is a place among `inputs` or `outputs`.
  Q_INVOKABLE void carry(int channel, int carried);
  Q_INVOKABLE void setGain(int channel, const QString& typed);
  Q_INVOKABLE void wire();

  QStringList found() const;
  int chosen() const { return chosen_; }
  void choose(int place);
  Rows* channels() { return &rows_; }
  static QStringList inputs();
  static QStringList outputs();

 signals:
  void changed();
  void sampled();
  void wired();

 private:
  struct Line {
    WiredChannel wired;
    QString unit;
    int carried = 0;
    QString gain = "1";
  };

  void show_lines();
  void sample();

  Backstage& backstage_;
  Preferences& preferences_;
  std::vector<FoundBoard> found_;
  int chosen_ = -1;
  QString path_;
  QStringList models_;
  int model_ = -1;
  BoardWiring board_;  ///< As it is being watched.
  std::vector<Line> lines_;
  Rows rows_{{"channel", "unit", "isOutput", "carried", "gain"}};
  QStringList readings_;
  QString state_;
  QString problem_;
  std::optional<BoardWatch> watch_;
  QTimer samples_;
};

}  // namespace pftlab
