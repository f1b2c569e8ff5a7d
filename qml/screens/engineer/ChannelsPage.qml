pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

ColumnLayout {
    id: page

    readonly property Channels channels: Lab.channels
    property int chosen: 0

    spacing: 0.6 * Theme.em

    RowLayout {
        spacing: Theme.gap

        Card {
            ems: 39

            Heading { text: qsTr("Inputs, with their volts and noise") }
            Listing {
                label: qsTr("Inputs")
                model: page.channels.inputs
                emptyTitle: qsTr("No instruments")
                onCurrentIndexChanged: page.chosen = currentIndex
                delegate: Entry {
                    id: entry

                    required property string name
                    required property string label
                    required property string unit
                    required property int decimals

                    text: label
                    highlighted: ListView.isCurrentItem
                    onClicked: ListView.view.currentIndex = index

                    Readout { id: input; run: Lab.run; name: entry.name; decimals: entry.decimals }
                    Readout { id: volts; run: Lab.run; name: entry.name + "_V"; decimals: 3 }
                    Readout { id: noise; run: Lab.run; name: entry.name + "_noise_mV"; decimals: 1 }
                    Cell { text: entry.label }
                    Cell { ems: 4.5; text: input.text; font.bold: true; horizontalAlignment: Text.AlignRight }
                    Cell { ems: 3; text: entry.unit; color: Theme.muted }
                    Cell { ems: 5; text: volts.known ? qsTr("%1 V").arg(volts.text) : ""; horizontalAlignment: Text.AlignRight }
                    Cell { ems: 6.5; text: noise.known ? qsTr("± %1 mV").arg(noise.text) : ""; color: Theme.muted; horizontalAlignment: Text.AlignRight }
                }
            }
        }
        Card {
            Plot { figures: page.channels.traces; place: page.chosen }
        }
        Card {
            ems: 23
            spacing: 0.5 * Theme.em

            Heading { text: qsTr("Outputs") }
            Scroller {
                Repeater {
                    model: page.channels.outputs

                    Tick {
                        id: tick

                        required property string name
                        required property string label

                        text: label
                        ticked: output.on
                        enabled: page.channels.watching
                        onClicked: page.channels.setOutput(name, !ticked)

                        Readout { id: output; run: Lab.run; name: tick.name }
                    }
                }
            }
            Note { text: qsTr("A tick shows what the output really does. The interlocks stay in force, and all goes off when you stop.") }
        }
    }
    RunBar { Layout.preferredHeight: 3.2 * Theme.em }
    Line {
        visible: !Lab.run.running
        enabled: page.channels.inputs.count > 0
        Layout.preferredHeight: 3.2 * Theme.em

        Spring {}
        PushButton {
            text: qsTr("Flush and dry the circuit")
            visible: page.channels.canFlush
            implicitHeight: 3 * Theme.em
            onClicked: page.channels.flush()
        }
        NextButton { text: qsTr("Watch the channels"); onClicked: page.channels.watch() }
    }
}
