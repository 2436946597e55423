import pytest
import soundfile


def test_the_demo_rings_a_real_server_with_a_synthesised_caller(chahao, tmp_path):
    pytest.importorskip("pjsua2")
    (tmp_path / "chahao.toml").write_text('[sip]\nlisten = "not for the demo"\n')
    result = chahao("demo")
    assert result.returncode == 0, result.stdout + result.stderr
    assert "synthesised" in result.stdout and "REFER to extension 62501" in result.stdout
    assert sorted(path.name for path in tmp_path.iterdir()) == ["chahao.toml", "demo-calls"]
    recordings = [soundfile.read(path)[0] for path in (tmp_path / "demo-calls").iterdir()]
    assert len(recordings) == 3 and all((both_sides.std(axis=0) > 0.01).all() for both_sides in recordings)
