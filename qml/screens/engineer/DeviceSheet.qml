pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// A device's channels live, and what each is to carry.
Sheet {
    id: sheet

    readonly property DeviceFinder finder: Lab.finder

    title: qsTr("Add a device")
    ems: 64
    action: qsTr("Put it in the wiring")
    ready: finder.channels.count > 0 && !Lab.entrance.simulated
    onAboutToShow: finder.search()
    onClosed: finder.stop()
    onAccepted: finder.wire()

    Choice { label: qsTr("What is plugged in"); options: sheet.finder.found; current: sheet.finder.chosen; onChosen: place => sheet.finder.chosen = place }
    Line {
        Field { label: qsTr("Its path"); text: sheet.finder.path; onEdited: sheet.finder.path = text }
        Choice { label: qsTr("Its model"); options: sheet.finder.models; current: sheet.finder.model; onChosen: place => sheet.finder.model = place }
        PushButton {
            text: qsTr("Watch its channels")
            enabled: sheet.finder.model >= 0 && sheet.finder.path !== ""
            Layout.alignment: Qt.AlignBottom
            onClicked: sheet.finder.watch()
        }
    }
    Scroller {
        Layout.preferredHeight: 17 * Theme.em

        Repeater {
            model: sheet.finder.channels

            Line {
                id: line

                required property int index
                required property string channel
                required property string unit
                required property bool isOutput
                required property int carried
                required property string gain

                Cell { ems: 12; text: line.isOutput ? qsTr("Output %1").arg(line.channel) : qsTr("Input %1").arg(line.channel) }
                Cell { ems: 7; text: sheet.finder.readings[line.index] || ""; font.bold: true; horizontalAlignment: Text.AlignRight }
                Cell { ems: 4; text: line.unit; color: Theme.muted }
                Choice {
                    spokenName: qsTr("What %1 carries").arg(line.channel)
                    options: line.isOutput ? sheet.finder.outputs : sheet.finder.inputs
                    current: line.carried
                    onChosen: place => sheet.finder.carry(line.index, place)
                }
                Words { visible: !line.isOutput; text: "×"; color: Theme.muted }
                Field {
                    visible: !line.isOutput
                    hint: qsTr("Gain of %1").arg(line.channel)
                    text: line.gain
                    Layout.fillWidth: false
                    onEdited: sheet.finder.setGain(line.index, text)
                }
            }
        }
    }
    Note { text: sheet.finder.state }
    Banner { text: sheet.finder.problem }
    Connections {
        target: sheet.finder

        function onWired(): void { sheet.close() }
    }
}
