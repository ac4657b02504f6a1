<?xml version="1.0" encoding="utf-8"?>
<!-- Additional property sets for Tekla Structures' IFC export: the data that ifccheck reads.
     UNTESTED IN TEKLA. If Tekla refuses this file, enter the same sets in its dialog: see docs/exporting.md. -->
<PropertySetConfiguration xmlns="http://www.tekla.com/IfcProperties"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" version="1.0">
  <PropertySetBindings>
    <PropertySetBind referenceId="design">
      <Rules>
        <Include entityType="IfcBeam" subtypes="true"/>
        <Include entityType="IfcColumn" subtypes="true"/>
        <Include entityType="IfcMember" subtypes="true"/>
        <Include entityType="IfcSlab" subtypes="true"/>
        <Include entityType="IfcWall" subtypes="true"/>
        <Include entityType="IfcFooting" subtypes="true"/>
        <Include entityType="IfcPile" subtypes="true"/>
        <Include entityType="IfcPlate" subtypes="true"/>
        <Include entityType="IfcBuildingElementProxy" subtypes="true"/>
      </Rules>
    </PropertySetBind>
    <PropertySetBind referenceId="bolts">
      <Rules>
        <Include entityType="IfcMechanicalFastener" subtypes="true"/>
      </Rules>
    </PropertySetBind>
  </PropertySetBindings>
  <PropertySetDefinitions>
    <PropertySet referenceId="design" isIgnored="false">
      <Name>Bridge_Design</Name>
      <Description>Design data for ifccheck</Description>
      <Properties>
        <Property xsi:type="PropertySingleValueType" optional="true">
          <Name>StructuralRole</Name>
          <PropertyValue xsi:type="StringValueType" stringType="IfcLabel">
            <GetValue xsi:type="UdaVariableType"><UdaName>IC_ROLE</UdaName></GetValue>
          </PropertyValue>
        </Property>
        <Property xsi:type="PropertySingleValueType" optional="true">
          <Name>BucklingLength</Name>
          <PropertyValue xsi:type="StringValueType" stringType="IfcLabel">
            <GetValue xsi:type="UdaVariableType"><UdaName>IC_BUCKLING</UdaName></GetValue>
          </PropertyValue>
        </Property>
        <Property xsi:type="PropertySingleValueType" optional="true">
          <Name>UnbracedLength</Name>
          <PropertyValue xsi:type="StringValueType" stringType="IfcLabel">
            <GetValue xsi:type="UdaVariableType"><UdaName>IC_UNBRACED</UdaName></GetValue>
          </PropertyValue>
        </Property>
        <Property xsi:type="PropertySingleValueType" optional="true">
          <Name>Fixity</Name>
          <PropertyValue xsi:type="StringValueType" stringType="IfcLabel">
            <GetValue xsi:type="UdaVariableType"><UdaName>IC_FIXITY</UdaName></GetValue>
          </PropertyValue>
        </Property>
        <Property xsi:type="PropertySingleValueType" optional="true">
          <Name>BarsTop</Name>
          <PropertyValue xsi:type="StringValueType" stringType="IfcLabel">
            <GetValue xsi:type="UdaVariableType"><UdaName>IC_BARS_TOP</UdaName></GetValue>
          </PropertyValue>
        </Property>
        <Property xsi:type="PropertySingleValueType" optional="true">
          <Name>BarsBottom</Name>
          <PropertyValue xsi:type="StringValueType" stringType="IfcLabel">
            <GetValue xsi:type="UdaVariableType"><UdaName>IC_BARS_BOTTOM</UdaName></GetValue>
          </PropertyValue>
        </Property>
        <Property xsi:type="PropertySingleValueType" optional="true">
          <Name>BarsSide</Name>
          <PropertyValue xsi:type="StringValueType" stringType="IfcLabel">
            <GetValue xsi:type="UdaVariableType"><UdaName>IC_BARS_SIDE</UdaName></GetValue>
          </PropertyValue>
        </Property>
        <Property xsi:type="PropertySingleValueType" optional="true">
          <Name>BarsMain</Name>
          <PropertyValue xsi:type="StringValueType" stringType="IfcLabel">
            <GetValue xsi:type="UdaVariableType"><UdaName>IC_BARS_MAIN</UdaName></GetValue>
          </PropertyValue>
        </Property>
        <Property xsi:type="PropertySingleValueType" optional="true">
          <Name>BarsTopAcross</Name>
          <PropertyValue xsi:type="StringValueType" stringType="IfcLabel">
            <GetValue xsi:type="UdaVariableType"><UdaName>IC_BARS_TOP_ACROSS</UdaName></GetValue>
          </PropertyValue>
        </Property>
        <Property xsi:type="PropertySingleValueType" optional="true">
          <Name>BarsBottomAcross</Name>
          <PropertyValue xsi:type="StringValueType" stringType="IfcLabel">
            <GetValue xsi:type="UdaVariableType"><UdaName>IC_BARS_BOT_ACROSS</UdaName></GetValue>
          </PropertyValue>
        </Property>
        <Property xsi:type="PropertySingleValueType" optional="true">
          <Name>BarsLinks</Name>
          <PropertyValue xsi:type="StringValueType" stringType="IfcLabel">
            <GetValue xsi:type="UdaVariableType"><UdaName>IC_BARS_LINKS</UdaName></GetValue>
          </PropertyValue>
        </Property>
        <Property xsi:type="PropertySingleValueType" optional="true">
          <Name>BarsCover</Name>
          <PropertyValue xsi:type="StringValueType" stringType="IfcLabel">
            <GetValue xsi:type="UdaVariableType"><UdaName>IC_BARS_COVER</UdaName></GetValue>
          </PropertyValue>
        </Property>
        <Property xsi:type="PropertySingleValueType" optional="true">
          <Name>BarsGrade</Name>
          <PropertyValue xsi:type="StringValueType" stringType="IfcLabel">
            <GetValue xsi:type="UdaVariableType"><UdaName>IC_BARS_GRADE</UdaName></GetValue>
          </PropertyValue>
        </Property>
      </Properties>
    </PropertySet>
    <PropertySet referenceId="bolts" isIgnored="false">
      <Name>Bridge_Bolts</Name>
      <Description>Bolt data for ifccheck</Description>
      <Properties>
        <Property xsi:type="PropertySingleValueType" optional="true">
          <Name>BoltGrade</Name>
          <PropertyValue xsi:type="StringValueType" stringType="IfcLabel">
            <GetValue xsi:type="TemplateVariableType"><TemplateName>GRADE</TemplateName></GetValue>
          </PropertyValue>
        </Property>
      </Properties>
    </PropertySet>
  </PropertySetDefinitions>
</PropertySetConfiguration>
