pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

RowLayout {
    id: view

    readonly property Cohorts cohorts: Lab.cohorts

    spacing: Theme.gap

    Card {
        ems: 26
        spacing: 0.5 * Theme.em

        Field { label: qsTr("One patient, by name or number"); onAccepted: view.cohorts.find(text) }
        Heading { text: qsTr("Or everyone with"); topPadding: 0.5 * Theme.em }
        Line {
            Field { id: from; label: qsTr("A visit from"); hint: qsTr("YYYY-MM-DD") }
            Field { id: to; label: qsTr("Up to"); hint: qsTr("YYYY-MM-DD") }
        }
        Choice { id: condition; label: qsTr("Condition"); options: view.cohorts.conditions; onChosen: place => current = place }
        Choice { id: test; label: qsTr("Test"); options: view.cohorts.tests; onChosen: place => current = place }
        Choice { id: result; label: qsTr("Result"); options: view.cohorts.indices; onChosen: place => current = place }
        Line {
            enabled: result.current > 0

            Field { id: under; label: qsTr("Under") }
            Field { id: over; label: qsTr("Over") }
        }
        Line {
            enabled: result.current > 0

            Field { id: fell; label: qsTr("Fell by at least (%)") }
            Field { id: rose; label: qsTr("Rose by at least (%)") }
        }
        Spring {}
        PushButton {
            text: qsTr("Find them")
            primary: true
            enabled: !view.cohorts.busy
            Layout.fillWidth: true
            onClicked: view.cohorts.pick(condition.current, test.current, result.current, Object.assign(
                { from: from.text, to: to.text },
                result.current > 0 ? { under: under.text, over: over.text, fell: fell.text, rose: rose.text } : {}))
        }
    }
    Card {
        Line {
            Paragraph { visible: true; text: view.cohorts.status; size: 1.15; font.bold: true }
            PushButton { text: qsTr("Save the list…"); visible: view.cohorts.members.count > 0; onClicked: dialog.open() }
        }
        Listing {
            label: qsTr("Patients found")
            model: view.cohorts.members
            emptyTitle: view.cohorts.status === "" ? qsTr("The patients come here") : ""
            emptyHint: emptyTitle === "" ? "" : qsTr("The latest visit in the range is judged. A change counts from the last visit before the range, or else from the first in it.")
            delegate: Entry {
                id: member

                required property string recordId
                required property string name
                required property string day
                required property string finding

                text: `${name} ${recordId} ${day} ${finding}`
                onClicked: {
                    course.title = name + " · " + recordId
                    view.cohorts.openCourse(recordId)
                    course.open()
                }

                Cell { ems: 16; text: member.name; wrapMode: Text.Wrap; font.bold: true }
                Cell { ems: 8; text: member.recordId; wrapMode: Text.Wrap }
                Cell { ems: 6.5; text: member.day; color: Theme.muted }
                Paragraph { visible: true; text: member.finding }
            }
        }
    }
    FileSheet {
        id: dialog

        title: qsTr("Save the list")
        suggestion: qsTr("cohort") + ".csv"
        onChosen: files => view.cohorts.save(files[0])
    }
    Sheet {
        id: course

        ems: 70

        Listing {
            label: qsTr("Visits")
            model: view.cohorts.course
            emptyTitle: qsTr("No visit is on record")
            Layout.preferredHeight: 30 * Theme.em
            delegate: Entry {
                id: past

                required property string visit
                required property string day
                required property string source
                required property string values
                required property bool hasPdf

                text: `${day} ${source} ${values}`

                Cell { ems: 6.5; text: past.day; font.bold: true }
                Cell { ems: 12; text: past.source; wrapMode: Text.Wrap; color: Theme.muted }
                Paragraph { visible: true; text: past.values }
                PushButton { text: qsTr("PDF…"); visible: past.hasPdf; onClicked: view.cohorts.openPdf(past.visit) }
            }
        }
    }
}
