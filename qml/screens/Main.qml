import QtQuick
import QtQuick.Controls
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

ApplicationWindow {
    id: window

    readonly property string stage: Lab.entrance.stage

    width: Math.min(1600, Screen.desktopAvailableWidth)
    height: Math.min(900, Screen.desktopAvailableHeight)
    minimumWidth: 1280
    minimumHeight: 680
    visible: true
    title: Lab.entrance.simulated ? qsTr("pftlab: virtual lab") : "pftlab"
    color: Theme.page
    font.pixelSize: Theme.em
    palette {
        window: Theme.paper
        windowText: Theme.text
        base: Theme.paper
        text: Theme.text
        button: Theme.line
        buttonText: Theme.text
        light: Theme.tint
        midlight: Theme.line
        mid: Theme.edge
        dark: Theme.muted
        highlight: Theme.accent
        highlightedText: Theme.paper
    }

    Binding {
        target: Theme
        property: "em"
        value: Math.max(14, Math.round(Math.min(window.width / 113, window.height / 63.5)))
    }

    header: TopBar { id: top; onHelp: manual.show() }

    ColumnLayout {
        anchors.fill: parent
        anchors.margins: Theme.gap
        spacing: Theme.gap

        Banner { tone: Tone.Bad; text: Lab.run.danger }
        Banner { tone: Tone.Fair; text: window.stage === "inside" && (top.page === "Testing" || top.page === "Checks") ? Lab.equipment.rigNotice : "" }
        Banner {
            readonly property RunningClocks clocks: Lab.testing.dosing.elsewhere

            tone: clocks.isDue ? Tone.Fair : Tone.Open
            text: window.stage === "inside" && top.pages.includes("Testing") ? clocks.text : ""

            PushButton {
                text: qsTr("Go to that study")
                enabled: !Lab.run.running
                onClicked: {
                    top.page = "Testing"
                    Lab.testing.close()
                    Lab.testing.open(Lab.testing.dosing.elsewhere.firstStudy)
                }
            }
        }
        Banner { tone: Tone.Fair; text: Lab.run.warning }
        Banner {
            tone: Tone.Bad
            text: Lab.run.spoilt === "" ? "" : qsTr("This trial is being spoilt. %1").arg(Lab.run.spoilt)

            PushButton { text: qsTr("End the trial now"); onClicked: Lab.run.stop() }
        }
        Banner {
            tone: Tone.Bad
            text: Lab.run.alarm === "" || !Lab.run.airwayIsOpen ? Lab.run.alarm
                  : qsTr("%1 Every output is off, which leaves the airway open to room air.").arg(Lab.run.alarm)

            PushButton { text: qsTr("Dismiss"); onClicked: Lab.run.alarm = "" }
        }
        // A lock hides the work, and keeps it.
        Loader {
            active: Lab.entrance.signedIn
            visible: window.stage === "inside"
            source: top.page === "" ? "" : top.page + "Page.qml"
            focus: visible
            Layout.fillWidth: true
            Layout.fillHeight: true
        }
        Loader {
            visible: window.stage !== "inside"
            focus: visible
            source: window.stage === "setup" ? "SetupPage.qml"
                  : window.stage === "signIn" || window.stage === "locked" ? "SignInPage.qml"
                  : window.stage === "welcome" || window.stage === "furnishing" ? "WelcomePage.qml" : ""
            Layout.fillWidth: true
            Layout.fillHeight: true
        }
    }
    PatientDisplay { anchors.fill: parent }
    Notice {
        parent: Overlay.overlay
        place: `${top.page} ${Lab.testing.isOpen} ${Lab.testing.step} ${Lab.reading.isOpen} ${Lab.run.asks && Lab.run.stepNumber}`
    }
    ProvenanceSheet {}
    PreviewSheet {}
    ManualSheet { id: manual; page: top.page }
    Shortcut { sequence: "F1"; enabled: !Lab.run.running; onActivated: manual.show() }
}
