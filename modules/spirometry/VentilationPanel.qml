import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

ColumnLayout {
    Plots { figures: Lab.testing.trials.figures }
    Metronome {}
}
