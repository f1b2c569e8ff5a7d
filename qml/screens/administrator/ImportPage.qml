pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// Earlier results from another system: the files, what they would do, and what has been done.
RowLayout {
    id: page

    readonly property PastImport past: Lab.pastImport

    component Option: Field {
        property string name

        text: page.past.options[name]
        onFinished: page.past.setOption(name, text)
    }
    component OneOf: Choice {
        property string name
        property list<string> ids

        current: Math.max(0, ids.indexOf(page.past.options[name]))
        onChosen: place => page.past.setOption(name, ids[place])
    }

    spacing: Theme.gap
    Component.onCompleted: past.refresh()

    Card {
        ems: 24
        spacing: 0.5 * Theme.em

        Heading { text: qsTr("Bring results in"); size: 1.4 }
        PushButton { text: qsTr("Choose files…"); Layout.fillWidth: true; enabled: !page.past.busy; onClicked: dialog.open() }
        Option { name: "columns"; label: qsTr("Columns that it does not know"); hint: "FEV1_mL=best1; patient_id=Nr" }
        Line {
            Option { name: "sexCodes"; label: qsTr("Codes of sex"); hint: "1=male, 2=female" }
            Option { name: "sheet"; label: qsTr("Sheet") }
        }
        OneOf {
            name: "dateOrder"
            label: qsTr("03/04/1961 means")
            ids: ["", "day-first", "month-first"]
            options: [qsTr("Not known"), qsTr("3 April"), qsTr("March 4")]
        }
        OneOf {
            name: "method"
            label: qsTr("Static volumes are by")
            ids: ["", "box", "dilution", "single-breath"]
            options: [qsTr("What the file says"), qsTr("Body box"), qsTr("Gas dilution"), qsTr("Single breath")]
        }
        Choice {
            label: qsTr("Use a saved profile")
            visible: page.past.profiles.length > 0
            options: page.past.profiles
            current: -1
            onChosen: place => page.past.useProfile(page.past.profiles[place])
        }
        Field { label: qsTr("Save these as a profile"); hint: qsTr("Its name, then Enter"); onAccepted: page.past.saveProfile(text) }
        Spring {}
    }
    Card {
        Note { text: page.past.files }
        Line {
            Paragraph { visible: true; text: page.past.status; font.bold: true }
            PushButton { text: qsTr("Stop reading"); visible: page.past.busy; onClicked: page.past.stop() }
            PushButton { text: qsTr("Take them"); visible: page.past.ready; primary: true; onClicked: page.past.take() }
        }
        Listing {
            label: qsTr("How the files are understood")
            model: page.past.findings
            emptyTitle: page.past.status === "" ? qsTr("Nothing is stored until you say so") : ""
            emptyHint: emptyTitle === "" ? "" : qsTr("Choose tables, workbooks, ndd exports, or files in HL7, GDT or FHIR. You first see what they would do.")
            delegate: Entry {
                id: finding

                required property int tone
                required property string remark

                text: remark

                Mark { tone: finding.tone }
                Paragraph { text: finding.remark }
            }
        }
    }
    ImportsCard { ems: 27 }
    FileSheet { id: dialog; title: qsTr("Earlier results"); onChosen: files => page.past.choose(files) }
}
