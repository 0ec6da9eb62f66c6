import type { components } from "./schema.gen";

type Schemas = components["schemas"];

export type Box = Schemas["Box"];
export type CommunitySet = Schemas["CommunitySet"];
export type ComparisonParameters = Schemas["ComparisonParameters"];
export type DesignReport = Schemas["DesignReport"];
export type DistrictReport = Schemas["DistrictReport"];
export type Finding = Schemas["Finding"];
export type Front = Schemas["Front"];
export type FrontDesign = Schemas["FrontDesign"];
export type HealthIssue = Schemas["HealthIssue"];
export type Inspection = Schemas["Inspection"];
export type InspectionState = Schemas["InspectionState"];
export type Metrics = Schemas["Metrics"];
export type NetworkDetail = Schemas["NetworkDetail"];
export type NetworkMap = Schemas["NetworkMap"];
export type NetworkSummary = Schemas["NetworkSummary"];
export type Objective = Schemas["Objective"];
export type Original = Schemas["Original"];
export type Price = Schemas["Price"];
export type Problem = Schemas["Problem"];
export type Session = Schemas["Session"];
export type Setpoint = Schemas["Setpoint"];
export type Settings = Schemas["DistrictParameters"];
export type StudyState = Schemas["StudyState"];
