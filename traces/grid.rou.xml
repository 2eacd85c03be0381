<routes>
    <flow id="east" from="A1B1" to="D3E3" end="40" period="4"/>
    <flow id="west" from="E2D2" to="B0A0" end="40" period="5"/>
    <flow id="north" from="C0C1" to="A3A4" end="40" period="5"/>
    <personFlow id="walker" end="30" period="10" departPos="random">
        <walk from="B2C2" to="C3D3"/>
    </personFlow>
</routes>
