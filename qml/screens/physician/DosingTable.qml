pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

ColumnLayout {
    component Figure: Cell { ems: 5; horizontalAlignment: Text.AlignRight }

    spacing: 0

    Line {
        Layout.rightMargin: Theme.em

        Spring {}
        Figure { text: "FEV1 (L)"; color: Theme.muted; size: 0.85 }
        Figure { text: qsTr("Fall (%)"); color: Theme.muted; size: 0.85 }
    }
    Listing {
        label: qsTr("Steps")
        model: Lab.reading.dosingSteps
        delegate: Entry {
            id: step

            required property string label
            required property string volume
            required property string fall

            text: label
            topPadding: 0.12 * Theme.em
            bottomPadding: topPadding

            Cell { text: step.label; fontSizeMode: Text.HorizontalFit; minimumPixelSize: 0.6 * Theme.em }
            Figure { text: step.volume; font.bold: true }
            Figure { text: step.fall }
        }
    }
}
