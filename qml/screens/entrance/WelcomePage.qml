import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

Item {
    id: page

    readonly property bool furnishing: Lab.entrance.stage === "furnishing"

    ColumnLayout {
        anchors.centerIn: parent
        width: 56 * Theme.em
        spacing: 1.4 * Theme.em

        Heading { text: qsTr("Welcome to your lung function lab"); size: 2.1 }
        Paragraph {
            text: qsTr("Every test of a lung function lab, from the first breath to the signed report.")
            size: 1.15
            color: Theme.muted
        }
        Banner { tone: Tone.Bad; text: Lab.entrance.problem }
        Line {
            Card {
                padding: 1.6 * Theme.em
                Layout.preferredHeight: 15 * Theme.em

                Heading { text: qsTr("Try it") }
                Paragraph { text: qsTr("Virtual instruments and five virtual patients, with their earlier visits. It needs no hardware, and is kept apart from real records.") }
                Spring {}
                Note { text: page.furnishing ? qsTr("Doing the morning's checks…") : "" }
                Meter { visible: page.furnishing; share: Lab.entrance.progress }
                NextButton {
                    text: page.furnishing ? "" : qsTr("Open the virtual lab")
                    onClicked: Lab.entrance.openVirtualLab()
                }
            }
            Card {
                padding: 1.6 * Theme.em

                Heading { text: qsTr("Use it") }
                Paragraph { text: qsTr("Make the first administrator, and say how the instruments are wired. A computer that only reads and imports needs no wiring.") }
                Spring {}
                PushButton {
                    text: qsTr("Set up a real lab")
                    implicitHeight: 3 * Theme.em
                    enabled: !page.furnishing
                    onClicked: Lab.entrance.beginSetup()
                }
            }
        }
        Note { text: qsTr("pftlab %1 is not a certified medical device.").arg(Lab.version) }
    }
}
