//! The changes of serving cell that a trace or a log itself names.

use serde_json::json;

use super::Setup;

/// 2 km in 40 s. The id 1 means another cell under another node.
const DRIVE: &str = "\
time,x_m,y_m,Node,CellID,RSRP
0,0,0,40,1,-80
10,500,0,41,1,-80
20,1000,0,41,,-80
30,1500,0,41,1,-80
40,2000,0,41,2,-80
";

fn logged(setup: &Setup) -> Option<(u64, Option<f64>)> {
    setup
        .run()
        .logged_handoffs
        .map(|logged| (logged.total, logged.per_km.map(|per_km| (per_km * 1e6).round() / 1e6)))
}

#[test]
fn changes_of_node_and_cell_are_counted_for_a_trace_as_for_a_log() {
    for format in ["format=auto", "format=signal"] {
        let setup = Setup::trace(DRIVE).with(format);
        assert_eq!(logged(&setup), Some((2, Some(1.0))), "{format}");
        let found = &setup.findings()["logged_handoffs"];
        assert_eq!((&found["total"], &found["per_km"]), (&json!(2), &json!(1.0)), "{format}");
        assert_eq!(logged(&setup.with("warmup=20")), Some((1, Some(1.0))), "{format}");
    }
}

#[test]
fn each_users_changes_are_her_own() {
    let log = "time,user,serving_cell,rsrp_1,rsrp_2\n0,a,1,-70,-80\n0,b,2,-80,-70\n1,a,1,-70,-80\n1,b,1,-70,-80\n";
    assert_eq!(logged(&Setup::trace(log)), Some((1, None)));
    assert_eq!(logged(&Setup::trace(log).with("cell_column=none")), None);
}

#[test]
fn a_list_of_cells_heard_names_no_serving_cell_unless_one_is_marked() {
    let rows = "0,1,-70,1\n0,2,-80,0\n1,1,-80,1\n1,2,-70,0\n2,1,-80,0\n2,2,-70,1\n";
    assert_eq!(logged(&Setup::trace(format!("time,pci,rsrp,flag\n{rows}"))), None);
    assert_eq!(logged(&Setup::trace(format!("time,pci,rsrp,is_serving\n{rows}"))), Some((1, None)));
}
