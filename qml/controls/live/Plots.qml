pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Models

// All of some figures, side by side unless `columns` is fewer.
GridLayout {
    id: plots

    required property Figures figures

    columnSpacing: Theme.gap
    rowSpacing: Theme.gap
    Layout.fillWidth: true
    Layout.fillHeight: true

    Repeater {
        model: plots.figures.count

        Plot {
            required property int index

            figures: plots.figures
            place: index
        }
    }
}
